(** [chain]: make the conclusion false, and propagate the premises in order until one is false. *)

From Maxcert Require Export Derivation.

(** The marked literals are those known to be false. *)
Definition make_true (m : marks) (l : literal) : marks := if marked m (- l) then m else mark m (- l).

Inductive outcome := Conflict | Propagated (m : marks) | Stuck (l1 l2 : literal).

Fixpoint after_open_literal (m : marks) (l : literal) (c : clause) : outcome :=
  match c with
  | [] => Propagated (make_true m l)
  | k :: c => if marked m k || (k =? l) then after_open_literal m l c else Stuck l k
  end.

Fixpoint propagate_clause (m : marks) (c : clause) : outcome :=
  match c with
  | [] => Conflict
  | l :: c => if marked m l then propagate_clause m c else after_open_literal m l c
  end.

Definition slack (m : marks) (i : inequality) : Z :=
  fold_left (fun total t => if marked m (lit t) then total else total + coefficient t) (terms i) (- degree i).

Definition propagate_inequality (m : marks) (i : inequality) : outcome :=
  let slack := slack m i in
  if slack <? 0 then Conflict else
  let forced := filter_onto (fun t => (slack <? coefficient t) && negb (marked m (lit t))) (terms i) [] in
  Propagated (fold_left (fun m t => make_true m (lit t)) forced m).

Definition propagate (m : marks) (e : constraint) : outcome :=
  match e with Clause _ c => propagate_clause m c | Inequality i => propagate_inequality m i end.

Fixpoint reach_conflict (m : marks) (premises : list constraint) : result unit :=
  match premises with
  | [] => Rejected "the chain ends without a conflict" []
  | e :: premises =>
      match propagate m e with
      | Conflict => Ok tt
      | Propagated m => reach_conflict m premises
      | Stuck l k => Rejected "a premise does not propagate: neither # nor # is false" [l; k]
      end
  end.

Definition chain_rule (m : blank) (d : clause) : rule := fun premises =>
  match reach_conflict (mark_all m d) premises with
  | Ok _ => Ok [d]
  | Rejected cause numbers => require is_tautology d && nonzero (sorted d) else cause numbers in Ok [d]
  end.

Section Sound.
  Variable a : assignment.

  Definition all_false (m : marks) : Prop := forall l, marked m l = true -> value a l = false.

  Definition follows (o : outcome) : Prop :=
    match o with Conflict => False | Propagated m => all_false m | Stuck _ _ => True end.

  Lemma mark_false m l : all_false m -> value a l = false -> all_false (mark m l).
  Proof. intros old ? k. rewrite marked_mark. destruct (Z.eqb_spec l k); [congruence|apply old]. Qed.

  Lemma make_true_false m l : all_false m -> value a l = true -> all_false (make_true m l).
  Proof. unfold make_true. destruct (marked _ _); auto using mark_false, value_opp_false. Qed.

  Lemma propagate_clause_follows m c : all_false m -> satisfies a c = true -> follows (propagate_clause m c).
  Proof.
    intros known. induction c as [|l c IH]; cbn [propagate_clause]; [easy|].
    destruct (marked m l) eqn:open; [cbn; now rewrite (known _ open)|clear IH].
    induction c as [|k c IH]; cbn; [rewrite orb_false_r; now apply make_true_false|].
    destruct (marked m k) eqn:closed; [now rewrite (known _ closed)|].
    destruct (Z.eqb_spec k l) as [->|]; [now rewrite orb_assoc, orb_diag|easy].
  Qed.

  Lemma slack_covers m i : all_false m -> meets a i ->
    0 <= slack m i /\
    forall t, In t (terms i) -> marked m (lit t) = false -> value a (lit t) = false -> coefficient t <= slack m i.
  Proof.
    intros known [positive met]. set (open t := if marked m (lit t) then 0 else coefficient t).
    unfold slack. rewrite (fold_left_sum _ open) by (intros; unfold open; destruct (marked _ _); lia).
    assert (bound : forall ts, nonnegative ts -> sum (term_value a) ts <= sum open ts).
    { intros ts H. apply sum_le. intros t present. eapply Forall_forall in H; [|eassumption]. unfold term_value, open.
      destruct (marked m (lit t)) eqn:closed; [rewrite (known _ closed)|destruct (value _ _)]; lia. }
    split; [apply bound in positive; lia|].
    intros t (front & back & parts)%in_split unknown is_false. rewrite parts in *.
    apply Forall_app in positive as [?%bound ?%Forall_inv_tail%bound].
    rewrite sum_app in *. cbn [sum] in *. unfold term_value at 2 in met. unfold open at 2.
    rewrite unknown. rewrite is_false in met. lia.
  Qed.

  Lemma propagate_inequality_follows m i : all_false m -> meets a i -> follows (propagate_inequality m i).
  Proof.
    intros known met. destruct (slack_covers m i known met) as [? forced]. unfold propagate_inequality.
    destruct (Z.ltb_spec (slack m i) 0); [lia|]. apply fold_left_keeps; [|assumption].
    intros m' t. rewrite filter_onto_spec, app_nil_r, <- in_rev, filter_In, andb_true_iff, negb_true_iff.
    intros (present & ? & open) ?. apply make_true_false, not_false_is_true; [assumption|].
    intros ?%(forced t present open). lia.
  Qed.

  Lemma no_conflict premises : Forall (holds a) premises -> forall m x, all_false m -> reach_conflict m premises <> Ok x.
  Proof.
    induction 1 as [|e]; intros m x known; cbn; [discriminate|].
    assert (follows (propagate m e))
      by (destruct e; cbn; auto using propagate_clause_follows, propagate_inequality_follows).
    destruct (propagate m e); (easy || auto).
  Qed.
End Sound.

Theorem chain_sound m d : sound_rule (chain_rule m d).
Proof.
  unfold chain_rule. intros a premises cs H.
  destruct (reach_conflict _ _) eqn:conflict; succeeded H; rewrite falsified_one;
    destruct (satisfies a d) eqn:falsifies; (split; [lia|]); try reflexivity; intros true_premises.
  - apply (no_conflict a) in conflict; [easy|assumption|]. apply (fold_left_keeps (all_false a)).
    + intros m' l present ?. apply mark_false, not_true_is_false; [assumption|]. intros ?.
      enough (satisfies a d = true) by congruence. apply existsb_exists. eauto.
    + intros l. now rewrite nothing_marked.
  - rewrite tautology_satisfied in falsifies; [easy|..]; now apply andb_prop in Heqb.
Qed.
