(** Parses a certificate. The theorem holds for any lines, so to misread one cannot make a verdict false.
    It does rest on the [values] of a solution being a function: they must never change. *)

(** Gives a function for the words of each line in turn. It remembers whether a version line has come. *)
val parser : unit -> string list -> Checker.line
