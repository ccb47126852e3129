open Words

(* Each parser takes its words off the front of the list. *)
type 'a parser = string list ref -> 'a

let take (what : string) (parse : string -> 'a option) : 'a parser = fun rest ->
  match !rest with
  | [] -> expected what []
  | word :: later -> (match parse word with Some x -> rest := later; x | None -> expected what !rest)

let comes (word : string) : bool parser = fun rest -> match !rest with w :: _ -> String.equal w word | [] -> false

let keyword (word : string) : unit parser = fun rest ->
  if comes word rest then rest := List.tl !rest else expected ("`" ^ word ^ "`") !rest

let pair (first : 'a parser) (second : 'b parser) : ('a * 'b) parser = fun rest ->
  let x = first rest in
  (x, second rest)

let after_bar (inner : 'a parser) : 'a parser = fun rest -> keyword "|" rest; inner rest

let bracketed (inner : 'a parser) : 'a parser = fun rest ->
  keyword "<" rest;
  let x = inner rest in
  keyword ">" rest;
  x

(* Items up to the next `<`, `|` or `>`. *)
let many (item : 'a parser) : 'a list parser = fun rest ->
  let rec more items = match !rest with [] | ("<" | "|" | ">") :: _ -> List.rev items | _ -> more (item rest :: items) in
  more []

let number : Z.t parser = take "a clause number below 2^64" (below 64)
let amount : Z.t parser = take "a weight below 2^128" (below 128)
let variable : Z.t parser = take "a variable" (below 31)
let literal : Z.t parser = take "a literal" (fun word -> let l = signed word in if Z.sign l = 0 then None else Some l)
let weight : Checker.weight parser = fun rest -> if comes "h" rest then (keyword "h" rest; Hard) else Soft (amount rest)
let premise : Checker.premise parser = pair weight (many literal)

let solution : Checker.digits parser = fun rest ->
  let word =
    match !rest with
    | [] -> ""
    | [ word ] when String.for_all (fun c -> c = '0' || c = '1') word -> word
    | _ -> fault "a solution is one word of the digits 0 and 1"
  in
  rest := [];
  let digit_count = Z.of_int (String.length word) in
  { digit_count; values = (fun v -> Z.sign v > 0 && Z.leq v digit_count && word.[Z.to_int v - 1] = '1') }

(* MSRes2PB writes the pivot between the premises. *)
let pivot_and_premise : (Z.t option * Checker.premise) parser = fun rest ->
  match !rest with
  | _ :: "|" :: _ -> let x, q = pair literal (after_bar premise) rest in (Some x, q)
  | _ -> (None, premise rest)

let classic_step : Checker.classic_step parser = fun rest ->
  let premise_and second = bracketed (pair premise (after_bar second)) rest in
  match take "a rule" Option.some rest with
  | "msres" -> let p, (pivot, q) = premise_and pivot_and_premise in ClassicMsres (p, pivot, q)
  | "split" when comes "<" rest -> let p, x = premise_and literal in ClassicSplit (x, p)
  | "split" -> let x, p = pair literal (bracketed premise) rest in ClassicSplit (x, p)
  | "fold" -> let p, q = premise_and premise in ClassicFold (p, q)
  | "unfold" -> let part, p = pair amount (bracketed premise) rest in ClassicUnfold (part, p)
  | rule -> expected "`msres`, `split`, `fold` or `unfold` (other rules need the version line)" [ rule ]

let operation : Checker.operation parser = fun rest ->
  let what = "a clause number, `l`, `+`, `*`, `/` or `s`" in
  match take what Option.some rest with
  | "+" -> Add
  | "s" -> Saturate
  | "l" -> LiteralAxiom (literal rest)
  | "*" -> Multiply (take "a factor" natural rest)
  | "/" -> Divide (take "a divisor" natural rest)
  | word -> (match digits word 0 with Some n -> Push n | None -> expected what [ word ])

let term : Checker.term parser = fun rest ->
  let coefficient, lit = pair (take "a coefficient" natural) literal rest in
  { coefficient; lit }

let numbered_step : Checker.line parser = fun rest ->
  let ( let* ) parse continue : Checker.line = continue (parse rest) in
  let numbers = bracketed (many number) and one = bracketed number and two = bracketed (pair number number) in
  match take "a rule" Option.some rest with
  | "define" -> let* n, y = pair number literal in ExtendedStep (Define (n, y, bracketed (many literal) rest))
  | "chain" -> let* n, w = pair number weight in let* d = many literal in ExtendedStep (Chain (n, w, d, numbers rest))
  | "msres" -> let* n, w = pair number weight in let* p, q = two in ExtendedStep (Msres (n, w, p, q))
  | "split" -> let* n, w = pair number weight in let* x = literal in ExtendedStep (Split (n, w, x, one rest))
  | "unfold" -> let* n, w = pair number weight in ExtendedStep (Unfold (n, w, one rest))
  | "fold" -> let* n, (p, q) = pair number two in ExtendedStep (Fold (n, p, q))
  | "delete" -> ExtendedStep (Delete (numbers rest))
  | "project" -> ProjectStep (bracketed (many variable) rest)
  | "list" -> let* n, digits = pair number solution in ListStep (n, digits)
  | "budget" -> let* n, u = pair number (take "a cutoff" natural) in LinearStep (Budget (n, u, numbers rest))
  | "threshold" ->
    let* n, y = pair number literal in
    let* k = take "a degree" natural in
    LinearStep (Threshold (n, y, k, bracketed (many term) rest))
  | "linear" -> let* n = number in LinearStep (Linear (n, bracketed (many operation) rest))
  | rule -> expected "the name of a rule" [ rule ]

let to_the_end (parse : 'a parser) (words : string list) : 'a =
  let rest = ref words in
  let x = parse rest in
  match !rest with [] -> x | more -> expected "the end of the line" more

let parser () : string list -> Checker.line =
  let numbered = ref false in
  function
  | [ "p"; "maxcert"; "extended"; "1" ] -> numbered := true; ExtendedVersion
  | [ "p"; "maxcert"; "linear"; "1" ] -> numbered := true; LinearVersion
  | "p" :: _ -> fault "the version lines known here are `p maxcert extended 1` and `p maxcert linear 1`"
  | "t" :: words when !numbered -> to_the_end numbered_step words
  | "t" :: words -> ClassicStep (to_the_end classic_step words)
  | "o" :: words -> OLine (to_the_end weight words)
  | "v" :: words -> VLine (to_the_end solution words)
  | words -> expected "a line that starts with `t`, `o`, `v` or `c`" words
