open Words

type header = { is_cnf : bool; variables : Z.t; count : Z.t; top : Z.t option }

(* The exact value of a float, if that is whole: `1.5e1` is 15 * 10^(1 - 1). *)
let of_float (word : string) : Z.t option =
  let halves c text default = match String.split_on_char c text with [ a; b ] -> (a, b) | _ -> (text, default) in
  let integer text = if String.starts_with ~prefix:"-" text then Option.map Z.neg (digits text 1) else natural text in
  let mantissa, exponent = halves 'e' (String.lowercase_ascii word) "0" in
  let units, decimals = halves '.' mantissa "" in
  match (integer (units ^ decimals), integer exponent, digits ("0" ^ decimals) 0) with
  | Some m, Some e, Some _ when Z.sign m >= 0 && Z.numbits e <= 12 ->
    let shift = Z.to_int e - String.length decimals and power n = Z.pow (Z.of_int 10) (max n 0) in
    let n, rest = Z.div_rem (Z.mul m (power shift)) (power (-shift)) in
    if Z.sign rest = 0 then Some n else None
  | _ -> None

let whole (what : string) (word : string) : Z.t =
  match (match natural word with None -> of_float word | n -> n) with
  | Some n when Z.numbits n <= 128 -> n
  | _ -> expected what [ word ]

let header (words : string list) : header =
  let count what bits word = match below bits word with Some n -> n | None -> expected what [ word ] in
  let counts is_cnf n m top =
    let variables = count "a number of variables below 2^31" 31 n in
    { is_cnf; variables; count = count "the number of clauses" 64 m; top }
  in
  match words with
  | [ "cnf"; n; m ] -> counts true n m None
  | [ "wcnf"; n; m ] -> counts false n m None
  | [ "wcnf"; n; m; top ] -> counts false n m (Some (whole "the top weight" top))
  | _ -> fault "expected `p cnf N M`, `p wcnf N M` or `p wcnf N M TOP`"

let weight (header : header option) (word : string) : Checker.weight =
  if word = "h" then Hard
  else
    match (whole "a weight (`h` or a whole number from 0 on)" word, header) with
    | w, Some { top = Some top; _ } when Z.geq w top -> Hard
    | w, _ when Z.numbits w > 63 -> fault "the weight %s is not below 2^63" (Z.to_string w)
    | w, _ -> Soft w

let read (file : file) : header option * Checker.formula =
  let found = ref None and clauses = ref [] and closed = ref false in
  (* The clause that has no 0 yet, with its line; the line of the last 0; and the first line that goes on after a 0. *)
  let unfinished = ref None and last_zero = ref 0 and crowded = ref None and has_wrapped = ref false in
  let warn text = Printf.eprintf "c warning: %s: %s\n%!" file.name text in
  let fault_in line cause = file.line <- line; raise (Fault cause) in
  let goes_on line = fault_in line "the line goes on after the 0 that closes the clause (variables count from 1)" in
  let rec clause first rest =
    match !found with
    | Some { is_cnf = true; _ } -> literals file.line (Checker.Soft Z.one) [] (first :: rest)
    | _ -> literals file.line (weight !found first) [] rest
  and literals line w lits = function
    | [] -> if !last_zero = file.line then goes_on file.line else unfinished := Some (line, w, lits)
    | word :: rest ->
      let l = signed word in
      if Z.sign l <> 0 then literals line w (l :: lits) rest else close (w, List.rev lits) rest
  and close finished rest =
    clauses := finished :: !clauses;
    unfinished := None;
    last_zero := file.line;
    match rest with
    | first :: rest when first.[0] <> 'c' ->
      if !found = None then goes_on file.line;
      if !crowded = None then crowded := Some file.line;
      clause first rest
    | _ -> ()
  in
  iter file (fun words ->
      match (words, !unfinished) with
      | [], _ -> ()
      | [ "0" ], _ when !closed -> ()
      | _ when !closed -> fault "text after the closing `%%`"
      | [ "%" ], _ -> closed := true
      | "p" :: rest, None when !found = None && !clauses = [] -> found := Some (header rest)
      | "p" :: _, _ -> fault "a `p` line may stand only once, before the clauses"
      | _, Some (line, w, lits) ->
        if not !has_wrapped then warn (Printf.sprintf "line %d: the clause goes on; is its 0 missing?" line);
        has_wrapped := true;
        literals line w lits words
      | first :: rest, None -> clause first rest);
  Option.iter (fun (line, _, _) -> fault_in line "the last clause has no closing 0") !unfinished;
  let count = Z.of_int (List.length !clauses) in
  if Option.fold !found ~none:false ~some:(fun header -> not (Z.equal header.count count)) then begin
    Option.iter goes_on !crowded;
    warn ("the header has another count than the " ^ Z.to_string count ^ " clauses")
  end;
  if !clauses = [] then warn "the formula has no clause";
  (!found, List.rev !clauses)

let print (formula : Checker.formula) : unit =
  let print_clause ((w : Checker.weight), lits) =
    print_string (match w with Hard -> "h" | Soft w -> Z.to_string w);
    List.iter (fun l -> print_char ' '; print_string (Z.to_string l)) lits;
    print_string " 0\n"
  in
  List.iter print_clause formula
