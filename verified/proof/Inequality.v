(** Linear inequalities over literals. *)

From Maxcert Require Export Clause.

Record term := Term { coefficient : Z; lit : literal }.

(** The sum of the terms is at least the degree. *)
Record inequality := AtLeast { terms : list term; degree : Z }.

Definition term_value (a : assignment) (t : term) : Z := if value a (lit t) then coefficient t else 0.

Definition nonnegative (ts : list term) : Prop := Forall (fun t => 0 <= coefficient t) ts.

Definition meets (a : assignment) (i : inequality) : Prop :=
  nonnegative (terms i) /\ degree i <= sum (term_value a) (terms i).

Lemma sum_nonnegative a ts : nonnegative ts -> 0 <= sum (term_value a) ts.
Proof. induction 1; cbn; [|unfold term_value at 1; destruct (value _ _)]; lia. Qed.
