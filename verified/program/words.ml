exception Malformed of string

let malformed format = Printf.ksprintf (fun cause -> raise (Malformed cause)) format

let expected what = function
  | [] -> malformed "expected %s, found the end of the line" what
  | word :: _ -> malformed "expected %s, found `%s`" what (String.escaped (String.sub word 0 (min 60 (String.length word))))

type file = { name : string; channel : in_channel; mutable line : int }

let split text =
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

(* How gzip, xz, lzma, bzip2, zstd and UTF-16 begin. *)
let is_packed text =
  let starts prefix = String.starts_with ~prefix text in
  List.exists starts [ "\x1f\x8b"; "\xfd7zXZ"; "]\000\000"; "BZh"; "(\xb5/\xfd"; "\xff\xfe"; "\xfe\xff" ]
  || String.contains (String.sub text 0 (min 2 (String.length text))) '\000'

let without_mark text =
  if is_packed text then raise (Sys_error "the file is compressed or in UTF-16; pipe it through its decompressor or iconv");
  if String.starts_with ~prefix:"\xef\xbb\xbf" text then String.sub text 3 (String.length text - 3) else text

let iter file f =
  let chunk = Bytes.create 65536 and text = Buffer.create 256 and number = ref 1 and after_cr = ref false in
  let end_line () =
    (match split (if !number = 1 then without_mark (Buffer.contents text) else Buffer.contents text) with
     | first :: _ as words when first.[0] <> 'c' -> file.line <- !number; f words
     | _ -> ());
    Buffer.clear text;
    incr number
  in
  let rec scan first i length =
    if i < length && Bytes.get chunk i <> '\n' && Bytes.get chunk i <> '\r' then scan first (i + 1) length
    else begin
      Buffer.add_subbytes text chunk first (i - first);
      if Buffer.length text >= 1 lsl 28 then (file.line <- !number; malformed "the line is not below 256 MiB");
      if i < length then begin
        let is_cr = Bytes.get chunk i = '\r' in
        if is_cr || not !after_cr || Buffer.length text > 0 then end_line ();
        after_cr := is_cr;
        scan (i + 1) (i + 1) length
      end
    end
  in
  let rec read () = match input file.channel chunk 0 (Bytes.length chunk) with 0 -> end_line () | n -> scan 0 0 n; read () in
  read ()

let digits word first =
  let length = String.length word in
  let rec small i n =
    if i < length then match word.[i] with '0' .. '9' as c -> small (i + 1) ((10 * n) + Char.code c - 48) | _ -> None
    else if length - first <= 18 then Some (Z.of_int n)
    else Some (Z.of_substring_base 10 word ~pos:first ~len:(length - first))
  in
  if first < length then small first 0 else None

let natural word = digits word (if word <> "" && word.[0] = '+' then 1 else 0)

let below bits word = match natural word with Some n when Z.numbits n <= bits -> Some n | _ -> None

let signed word =
  let negative = word.[0] = '-' in
  match if negative then digits word 1 else natural word with
  | Some v when Z.numbits v > 31 -> expected "a literal whose variable is below 2^31" [ word ]
  | Some v when not negative -> v
  | Some v when Z.sign v > 0 -> Z.neg v
  | _ -> expected "a literal" [ word ]
