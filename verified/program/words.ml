exception Fault of string

type file = { name : string; channel : in_channel; mutable line : int }

let fault format = Printf.ksprintf (fun cause -> raise (Fault cause)) format

let expected (what : string) : string list -> 'a = function
  | [] -> fault "expected %s, found the end of the line" what
  | word :: _ -> fault "expected %s, found `%s`" what (String.escaped (String.sub word 0 (min 60 (String.length word))))

let split (text : string) : string list =
  let add first stop words = if first < stop then String.sub text first (stop - first) :: words else words in
  let rec back i stop words =
    if i < 0 then add 0 stop words
    else
      match text.[i] with
      | ' ' | '\t' | '\011' | '\012' -> back (i - 1) i (add (i + 1) stop words)
      | '<' | '>' | '|' -> back (i - 1) i (add i (i + 1) (add (i + 1) stop words))
      | _ -> back (i - 1) stop words
  in
  back (String.length text - 1) (String.length text) []

(* Drops UTF-8's byte-order mark. Knows gzip, xz, lzma, bzip2, zstd and UTF-16 by their first bytes. *)
let first_line (text : string) : string =
  let starts prefix = String.starts_with ~prefix text in
  if List.exists starts [ "\x1f\x8b"; "\xfd7zXZ"; "BZh"; "(\xb5/\xfd"; "\xff\xfe"; "\xfe\xff" ]
  || (String.length text >= 2 && (text.[0] = '\000') <> (text.[1] = '\000'))
  then raise (Sys_error "the file is compressed or in UTF-16; pipe it through its decompressor or iconv");
  if starts "\xef\xbb\xbf" then String.sub text 3 (String.length text - 3) else text

let iter (file : file) (f : string list -> unit) : unit =
  let chunk = Bytes.create 65536 and text = Buffer.create 256 and number = ref 1 and after_cr = ref false in
  let end_line () =
    (match split (if !number = 1 then first_line (Buffer.contents text) else Buffer.contents text) with
     | first :: _ as words when first.[0] <> 'c' -> file.line <- !number; f words
     | _ -> ());
    Buffer.clear text;
    incr number
  in
  let rec scan first i length =
    if i < length && Bytes.get chunk i <> '\n' && Bytes.get chunk i <> '\r' then scan first (i + 1) length
    else begin
      Buffer.add_subbytes text chunk first (i - first);
      if Buffer.length text >= 1 lsl 28 then (file.line <- !number; fault "the line is not below 256 MiB");
      if i < length then begin
        let is_cr = Bytes.get chunk i = '\r' in
        if is_cr || not !after_cr || Buffer.length text > 0 then end_line ();
        after_cr := is_cr;
        scan (i + 1) (i + 1) length
      end
    end
  in
  let rec read () = match input file.channel chunk 0 (Bytes.length chunk) with 0 -> () | n -> scan 0 0 n; read () in
  read ();
  (* DOS closes a file with Ctrl-Z. *)
  let last = Buffer.length text - 1 in
  if last >= 0 && Buffer.nth text last = '\x1a' then Buffer.truncate text last;
  end_line ()

(* Up to 18 digits fit a machine integer. *)
let rec digits_after (word : string) (first : int) (i : int) (n : int) : Z.t option =
  if i < String.length word then
    match word.[i] with '0' .. '9' as c -> digits_after word first (i + 1) ((10 * n) + Char.code c - 48) | _ -> None
  else if i - first <= 18 then Some (Z.of_int n)
  else Some (Z.of_substring_base 10 word ~pos:first ~len:(i - first))

let digits (word : string) (first : int) : Z.t option =
  if first < String.length word then digits_after word first first 0 else None

let natural (word : string) : Z.t option = digits word (if word <> "" && word.[0] = '+' then 1 else 0)

let below (bits : int) (word : string) : Z.t option =
  match natural word with Some n as number when Z.numbits n <= bits -> number | _ -> None

let signed (word : string) : Z.t =
  let negative = word.[0] = '-' in
  match if negative then digits word 1 else natural word with
  | Some v when Z.numbits v > 31 -> expected "a literal whose variable is below 2^31" [ word ]
  | Some v when not negative -> v
  | Some v when Z.sign v > 0 -> Z.neg v
  | _ -> expected "a literal" [ word ]
