(** Coq's primitive arrays, as far as the checker uses them. Trusted. *)

type 'a t

val max_length : Uint63.t
val make : Uint63.t -> 'a -> 'a t

(** An index out of bounds, which Coq allows, ends the program with no verdict. The tables use none. *)
val get : 'a t -> Uint63.t -> 'a

(** The old array keeps its contents. *)
val set : 'a t -> Uint63.t -> 'a -> 'a t
