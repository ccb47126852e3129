(* Coq's primitive integers, as far as the checker uses them. Trusted.

   Arithmetic is modulo 2^63 in Coq as in OCaml, but Coq has no sign. *)

type t = int

let () = if Sys.int_size <> 63 then failwith "the checker needs a 64-bit machine"
let of_int (n : int) : t = n
let of_z (n : Z.t) : t = try Z.to_int n with Z.Overflow -> Z.to_int (Z.signed_extract n 0 63)
let add (a : t) (b : t) : t = a + b
let sub (a : t) (b : t) : t = a - b
let l_and (a : t) (b : t) : t = a land b
let lt (a : t) (b : t) : bool = a + min_int < b + min_int
let le (a : t) (b : t) : bool = not (lt b a)
let l_sr (a : t) (bits : t) : t = if lt bits 63 then a lsr bits else 0
