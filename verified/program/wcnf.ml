open Words

type header = { is_cnf : bool; variables : Z.t; count : Z.t; top : Z.t option }

(* A whole number below 2^128, also as a float: `1.5e1` is 15 * 10^(1 - 1). *)
let whole what word =
  let halves separator text = match String.split_on_char separator text with [ a; b ] -> (a, Some b) | _ -> (text, None) in
  let of_float () =
    let mantissa, exponent = halves 'e' (String.lowercase_ascii word) in
    let units, decimals = halves '.' mantissa in
    let decimals = Option.value decimals ~default:"" in
    let negative = String.starts_with ~prefix:"-" units in
    let mantissa = if negative then digits (units ^ decimals) 1 else natural (units ^ decimals) in
    match (mantissa, Option.fold exponent ~none:Z.zero ~some:(fun e -> signed (if e = "" then word else e))) with
    | Some m, e when Z.numbits e <= 12 && not (String.contains decimals '+' || (negative && Z.sign m > 0)) ->
      let shift = Z.to_int e - String.length decimals and power = Z.pow (Z.of_int 10) in
      let n, rest = Z.div_rem (Z.mul m (power (max shift 0))) (power (max (-shift) 0)) in
      if Z.sign rest = 0 then Some n else None
    | _ | (exception Malformed _) -> None
  in
  match match natural word with None -> of_float () | n -> n with
  | Some n when Z.numbits n <= 128 -> n
  | _ -> expected what [ word ]

let header words =
  let count what bits word = match below bits word with Some n -> n | None -> expected what [ word ] in
  let counts is_cnf n m top =
    { is_cnf; variables = count "a number of variables below 2^31" 31 n; count = count "the number of clauses" 64 m; top }
  in
  match words with
  | [ "cnf"; n; m ] -> counts true n m None
  | [ "wcnf"; n; m ] -> counts false n m None
  | [ "wcnf"; n; m; top ] -> counts false n m (Some (whole "the top weight" top))
  | _ -> malformed "expected `p cnf N M`, `p wcnf N M` or `p wcnf N M TOP`"

let weight header word : Checker.weight =
  if word = "h" then Hard
  else
    match (whole "a weight (`h` or a whole number from 0 on)" word, header) with
    | w, Some { top = Some top; _ } when Z.geq w top -> Hard
    | w, _ when Z.numbits w > 63 -> malformed "the weight %s is not below 2^63" (Z.to_string w)
    | w, _ -> Soft w

let read file =
  let found = ref None and clauses = ref [] and closed = ref false in
  (* The clause that has no 0 yet, with its line; and the first line that goes on after a 0. *)
  let unfinished = ref None and crowded = ref None in
  let rec start words =
    match (!found, words) with
    | Some { is_cnf = true; _ }, _ -> literals file.line (Checker.Soft Z.one) [] words
    | _, word :: words -> literals file.line (weight !found word) [] words
    | _, [] -> ()
  and literals line weight lits = function
    | [] -> unfinished := Some (line, weight, lits)
    | word :: words ->
      let l = signed word in
      if Z.sign l <> 0 then literals line weight (l :: lits) words
      else begin
        clauses := (weight, List.rev lits) :: !clauses;
        unfinished := None;
        match words with
        | word :: _ when word.[0] <> 'c' -> if !crowded = None then crowded := Some file.line; start words
        | _ -> ()
      end
  in
  let fault_in line cause = file.line <- line; raise (Malformed cause) in
  iter file (fun words ->
      match (words, !unfinished) with
      | [ "0" ], _ when !closed -> ()
      | _ when !closed -> malformed "text after the closing `%%`"
      | [ "%" ], _ -> closed := true
      | "p" :: words, None when !found = None && !clauses = [] -> found := Some (header words)
      | "p" :: _, _ -> malformed "a `p` line may stand only once, before the clauses"
      | _, Some (line, weight, lits) -> literals line weight lits words
      | _, None -> start words);
  Option.iter (fun (line, _, _) -> fault_in line "the last clause has no closing 0") !unfinished;
  (match (!crowded, !found) with
   | Some _, Some { count; _ } when Z.equal count (Z.of_int (List.length !clauses)) -> ()
   | Some line, _ -> fault_in line "the line goes on after the 0 that closes the clause (variables count from 1)"
   | None, _ -> ());
  (!found, List.rev !clauses)

let print formula =
  let print_clause ((weight : Checker.weight), lits) =
    print_string (match weight with Hard -> "h" | Soft w -> Z.to_string w);
    List.iter (fun l -> print_char ' '; print_string (Z.to_string l)) lits;
    print_string " 0\n"
  in
  List.iter print_clause formula
