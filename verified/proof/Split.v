(** [split], and [unfold], which only moves weight to a copy. *)

From Maxcert Require Export Derivation.

Definition no_tautologies (cs : list clause) : list clause := filter (fun c => negb (is_tautology c)) cs.

Definition takes_clauses {A} : result A := Rejected "a premise is an inequality, and this rule takes only clauses" [].

Definition split_rule (x : literal) : rule := fun premises =>
  match premises with
  | [Clause _ c] =>
      require negb (x =? 0) else "0 is not a literal" [] in
      Ok (no_tautologies [sorted (x :: c); sorted (- x :: c)])
  | _ => takes_clauses
  end.

Definition unfold_rule : rule := fun premises =>
  match premises with [Clause _ c] => Ok (no_tautologies [c]) | _ => takes_clauses end.

Lemma no_tautologies_sound a w c cs : falsified a cs = falsified a [c] ->
  falsified a (no_tautologies cs) <= 1 /\ (Forall (holds a) [Clause w c] -> falsified a (no_tautologies cs) = 0).
Proof.
  rewrite falsified_one. intros same.
  assert (falsified a (no_tautologies cs) <= falsified a cs) by apply falsified_filter.
  pose proof (falsified_nonnegative a (no_tautologies cs)).
  split; [destruct (satisfies a c); lia|]. intros premise%Forall_inv. cbn in premise. rewrite premise in same. lia.
Qed.

Theorem split_sound x : sound_rule (split_rule x).
Proof.
  intros a [|[w c|] []] cs H; try discriminate. unfold split_rule in H.
  destruct (Z.eqb_spec x 0); [discriminate|]. injection H as <-.
  apply (no_tautologies_sound a w c [_; _]). unfold falsified. cbn [sum]. rewrite !satisfies_sorted.
  unfold satisfies. cbn [existsb]. rewrite value_opp by assumption. now destruct (value a x), (existsb _ c).
Qed.

Theorem unfold_sound : sound_rule unfold_rule.
Proof. intros a [|[w c|] []] cs H; try discriminate. injection H as <-. now apply (no_tautologies_sound a w c [c]). Qed.
