(** Reads the formula, as docs/formulas.md describes it. Trusted: a verdict is about what this gives. *)

type header = { is_cnf : bool; variables : Z.t; count : Z.t; top : Z.t option }

val read : Words.file -> header option * Checker.formula

(** In the 2022 format, with the clauses and their literals in the input's order. *)
val print : Checker.formula -> unit
