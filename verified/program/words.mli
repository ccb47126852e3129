(** Reads a plain file as lines of words. Trusted, as the formula comes through it. *)

(** Why the file's current line is refused. *)
exception Fault of string

type file = { name : string; channel : in_channel; mutable line : int }

(** Raises [Fault]. *)
val fault : ('a, unit, string, 'b) format4 -> 'a

(** Fails because the first of the words is not the thing described. *)
val expected : string -> string list -> 'a

(** Calls the function on each line that is neither blank nor a comment. Lines end with LF, CRLF or CR. *)
val iter : file -> (string list -> unit) -> unit

(** The value of a word from some position on, if that is all digits. *)
val digits : string -> int -> Z.t option

(** Digits, perhaps after a [+]. *)
val natural : string -> Z.t option

(** The same, if the number has at most so many bits. *)
val below : int -> string -> Z.t option

(** A literal, or 0. *)
val signed : string -> Z.t
