(* Feeds the extracted checker, and prints its verdict. Trusted. *)

let usage =
  {|Usage: maxcert-verified [--hard] FORMULA CERT     replay a certificate
       maxcert-verified [--hard] --print FORMULA  print the formula as it was read

The files are plain, and `-` is standard input. --hard reads every clause as hard.
Exit codes: 0 a complete result, 1 rejected, 2 a wrong call or formula, 3 bounds only.
|}

let finish code text = print_string text; flush stdout; exit code
let fail format = Printf.ksprintf (fun cause -> prerr_endline ("error: " ^ cause); exit 2) format

let open_file path : Words.file =
  (* A line break in the name must not start a line of the output. *)
  let name = if path = "-" then "standard input" else String.map (fun c -> if c < ' ' then '?' else c) path in
  try { name; channel = (if path = "-" then stdin else open_in_bin path); line = 1 } with Sys_error cause -> fail "%s" cause

let reading (file : Words.file) ~malformed read =
  try read () with
  | Words.Malformed cause -> malformed (Printf.sprintf "%s: line %d: %s" file.name file.line cause)
  | Sys_error cause -> fail "%s: %s" file.name cause

let read_formula ~hard file =
  let header, clauses = reading file ~malformed:(fail "%s") (fun () -> Wcnf.read file) in
  if clauses = [] then prerr_endline ("c warning: " ^ file.name ^ ": the formula has no clause");
  (header, if hard then List.rev (List.rev_map (fun (_, c) -> (Checker.Hard, c)) clauses) else clauses)

let accepted : 'a Checker.result -> 'a = function
  | Ok x -> x
  | Rejected (cause, numbers) ->
    let blanks = List.map Z.to_string numbers @ [ "" ] in
    raise (Words.Malformed (String.concat "" (List.map2 ( ^ ) (String.split_on_char '#' cause) blanks)))

(* Enough buckets for what the files can hold, so that small ones start at once. A pipe has no length. *)
let table_size files =
  let most = 1 lsl 21 in
  let need (file : Words.file) = try in_channel_length file.channel / 2 with Sys_error _ -> most in
  Z.of_int (min most (1 lsl Z.log2up (Z.of_int (List.fold_left (fun n file -> n + need file) 1024 files))))

let report : Checker.verdict -> unit =
  let verified code words = finish code (String.concat " " ("s VERIFIED" :: words) ^ "\n") in
  function
  | Optimum c -> verified 0 [ "OPTIMUM"; Z.to_string c ]
  | Unsatisfiable -> verified 0 [ "UNSATISFIABLE" ]
  | Bounds (lower, upper) -> verified 3 [ "BOUNDS"; Z.to_string lower; Option.fold upper ~none:"INF" ~some:Z.to_string ]
  | Enumeration (complete, projection, count) ->
    print_string "c projection:";
    List.iter (fun x -> print_string (" " ^ Z.to_string x)) projection;
    print_char '\n';
    if complete then verified 0 [ "ENUMERATION"; Z.to_string count ] else verified 3 [ "PARTIAL ENUMERATION"; Z.to_string count ]

let check ~hard formula_file file =
  let size = table_size [ formula_file; file ] in
  let header, formula = read_formula ~hard formula_file in
  let declared, top = match header with Some { variables; top; _ } -> (variables, top) | None -> (Z.zero, None) in
  let replay () =
    let checker = ref (accepted (Checker.start formula declared top size)) and parse = Certificate.parser () in
    Words.iter file (fun words -> checker := accepted (Checker.next !checker (parse words)));
    accepted (Checker.finish !checker)
  in
  report (reading file ~malformed:(fun fault -> finish 1 ("s REJECTED " ^ fault ^ "\n")) replay)

let () =
  Gc.set { (Gc.get ()) with space_overhead = 200 };
  Sys.set_signal Sys.sigpipe Signal_ignore;
  let flags, paths = List.partition (fun word -> word <> "-" && String.starts_with ~prefix:"-" word) (List.tl (Array.to_list Sys.argv)) in
  let hard = List.mem "--hard" flags in
  try
    match (List.filter (( <> ) "--hard") flags, paths) with
    | [ ("-h" | "--help") ], _ -> finish 0 usage
    | [ "--print" ], [ formula ] -> Wcnf.print (snd (read_formula ~hard (open_file formula))); finish 0 ""
    | [], [ "-"; "-" ] -> fail "only one file can be standard input"
    | [], [ formula; certificate ] -> let formula = open_file formula in check ~hard formula (open_file certificate)
    | _ -> prerr_string usage; exit 2
  with
  | Sys_error cause -> close_out_noerr stdout; fail "standard output: %s" cause
  | Out_of_memory | Stack_overflow -> fail "out of memory"
