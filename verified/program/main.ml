(* Feeds the extracted checker, and prints its verdict. Trusted. *)

let usage : string =
  {|Usage: maxcert-verified [--hard] FORMULA CERT     replay a certificate
       maxcert-verified [--hard] --print FORMULA  print the formula as it was read

The files are plain, and `-` is standard input. --hard reads every clause as hard.
Exit codes: 0 a complete result, 1 rejected, 2 a wrong call or formula, 3 valid but partial.
|}

let quit (code : int) (text : string) : 'a = print_string text; flush stdout; exit code
let fail (cause : string) : 'a = prerr_endline ("error: " ^ cause); exit 2

let open_file (path : string) : Words.file =
  (* A line break in the name must not start a line of the output. *)
  let name = if path = "-" then "standard input" else String.map (fun c -> if c < ' ' then '?' else c) path in
  try { name; channel = (if path = "-" then stdin else open_in_bin path); line = 1 } with Sys_error cause -> fail cause

let reading (file : Words.file) ~(on_fault : string -> 'a) (read : unit -> 'a) : 'a =
  try read () with
  | Words.Fault cause -> on_fault (Printf.sprintf "%s: line %d: %s" file.name file.line cause)
  | Sys_error cause -> fail (file.name ^ ": " ^ cause)

let read_formula ~(hard : bool) (file : Words.file) : Wcnf.header option * Checker.formula =
  let header, clauses = reading file ~on_fault:fail (fun () -> Wcnf.read file) in
  (header, if hard then List.rev (List.rev_map (fun (_, c) -> (Checker.Hard, c)) clauses) else clauses)

let accepted : 'a Checker.result -> 'a = function
  | Ok x -> x
  | Rejected (cause, numbers) ->
    let parts = List.map2 ( ^ ) (String.split_on_char '#' cause) (List.map Z.to_string numbers @ [ "" ]) in
    raise (Words.Fault (String.concat "" parts))

(* Enough buckets for what the files can hold, so that small ones start at once. A pipe has no length. *)
let table_size (files : Words.file list) : Z.t =
  let most = 1 lsl 21 in
  let add n (file : Words.file) = n + try in_channel_length file.channel / 2 with Sys_error _ -> most in
  Z.of_int (1 lsl Z.log2up (Z.of_int (min most (List.fold_left add 1024 files))))

let report : Checker.verdict -> unit =
  let verified code words = quit code ("s VERIFIED " ^ words ^ "\n") and number = Z.to_string in
  function
  | Optimum c -> verified 0 ("OPTIMUM " ^ number c)
  | Unsatisfiable -> verified 0 "UNSATISFIABLE"
  | Bounds (lower, upper) -> verified 3 ("BOUNDS " ^ number lower ^ " " ^ Option.fold upper ~none:"INF" ~some:number)
  | Enumeration (complete, projection, count) ->
    print_string "c projection:";
    List.iter (fun x -> print_string (" " ^ number x)) projection;
    print_char '\n';
    if complete then verified 0 ("ENUMERATION " ^ number count) else verified 3 ("PARTIAL ENUMERATION " ^ number count)

let check ~(hard : bool) (formula_file : Words.file) (file : Words.file) : unit =
  let size = table_size [ formula_file; file ] in
  let header, formula = read_formula ~hard formula_file in
  if hard then print_string "c every clause is read as hard\n";
  let declared, top = match header with Some { variables; top; _ } -> (variables, top) | None -> (Z.zero, None) in
  let replay () =
    let checker = ref (accepted (Checker.start formula declared top size)) and parse = Certificate.parser () in
    Words.iter file (fun words -> checker := accepted (Checker.next !checker (parse words)));
    accepted (Checker.finish !checker)
  in
  report (reading file ~on_fault:(fun fault -> quit 1 ("s REJECTED " ^ fault ^ "\n")) replay)

let () =
  Sys.set_signal Sys.sigpipe Signal_ignore;
  let is_flag word = word <> "-" && String.starts_with ~prefix:"-" word in
  let flags, paths = List.partition is_flag (List.tl (Array.to_list Sys.argv)) in
  let hard = List.mem "--hard" flags in
  try
    match (List.filter (( <> ) "--hard") flags, paths) with
    | [ ("-h" | "--help") ], _ -> quit 0 usage
    | [ "--print" ], [ formula ] -> Wcnf.print (snd (read_formula ~hard (open_file formula))); quit 0 ""
    | [], [ "-"; "-" ] -> fail "only one file can be standard input"
    | [], [ formula; certificate ] -> let formula = open_file formula in check ~hard formula (open_file certificate)
    | _ -> prerr_string usage; exit 2
  with
  | Sys_error cause -> close_out_noerr stdout; fail ("standard output: " ^ cause)
  | Out_of_memory | Stack_overflow -> fail "out of memory"
