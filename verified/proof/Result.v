(** A check gives a result or the cause of a rejection. *)

From Coq Require Export Lia.
From Coq Require String.
Export String.StringSyntax.
From Maxcert Require Export Spec.

(** Each # in the cause stands for one of the numbers. *)
Inductive result (A : Type) := Ok (x : A) | Rejected (cause : String.string) (numbers : list Z).
Delimit Scope string_scope with string.
Arguments Ok {A}.
Arguments Rejected {A} cause%string numbers.

Notation "'let*' x := e 'in' k" :=
  (match e with Ok x => k | Rejected cause numbers => Rejected cause numbers end)
  (at level 200, x pattern, right associativity).

Notation "'require' b 'else' cause numbers 'in' k" :=
  (if b then k else Rejected cause numbers)
  (at level 200, cause at level 0, numbers at level 0, right associativity).

(** From [H : ... = Ok _], finds the branches that the check must have taken. *)
Ltac succeeded H :=
  cbv zeta in H;
  repeat match type of H with
  | match ?e with _ => _ end = Ok _ => destruct e eqn:?; try discriminate H
  end;
  try match type of H with Ok _ = Ok _ => injection H; clear H; intros; subst end.
