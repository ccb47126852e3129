(** Parses a certificate. The theorem holds for any lines, so a mistake here cannot make a verdict false. *)

(** Gives a function for the words of each line in turn. It remembers whether a version line has come. *)
val parser : unit -> string list -> Checker.line
