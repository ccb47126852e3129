(** Max-SAT resolution of x \/ A and ~x \/ B. *)

From Maxcert Require Export Derivation.

(** Adds base \/ b1 \/ ... \/ b(i-1) \/ ~bi for each i, in reverse order. The clauses share their tails. *)
Fixpoint compensate (base others : clause) (done : list clause) : list clause :=
  match others with
  | [] => done
  | b :: others => compensate (b :: base) others ((- b :: base) :: done)
  end.

Definition max_compensation_literals := 2 ^ 28.

(** A hard premise subsumes its compensation clauses. A literal that [base] has would give a tautology. *)
Definition compensation (m : blank) (w : weight) (base others : clause) (done : list clause) : result (list clause) :=
  match w with
  | Hard => Ok done
  | Soft _ =>
      let base := sorted base in
      let new := unmarked (mark_all m base) others in
      require size new * (size base + size new) <=? max_compensation_literals
      else "the premises are too long: their compensation clauses would have more than 2^28 literals" [] in
      require nonzero new else "0 is not a literal" [] in
      Ok (compensate base new done)
  end.

Definition except (x : literal) (c : clause) : clause := filter' (fun l => negb (l =? x)) c.

(** The literal of [p] whose negation is in [q]. *)
Definition pivot (m : blank) (p q : clause) : result literal :=
  require negb (is_tautology p || is_tautology q) else "a premise is a tautology" [] in
  let in_q := mark_all m q in
  match filter' (fun l => marked in_q (- l)) (sorted p) with
  | [x] => Ok x
  | [] => Rejected "the premises must clash on exactly one variable, but they clash on none" []
  | x :: y :: _ => Rejected "the premises must clash on exactly one variable, but they clash on # and #" [Z.abs x; Z.abs y]
  end.

(** The order of the literals in [p] and [q] decides the compensation clauses. *)
Definition resolve (m : blank) (wp : weight) (p : clause) (wq : weight) (q : clause) : result (list clause) :=
  let* x := pivot m p q in
  require negb (x =? 0) else "0 is not a literal" [] in
  let (A, B) := (except x p, except (- x) q) in
  let* done := compensation m wp (x :: A) B [sorted (rev_append A B)] in
  let* done := compensation m wq (- x :: B) A done in
  Ok (rev_append done []).

(** The first true literal of [others] picks the one compensation clause that can be false. *)
Lemma falsified_compensate a others : nonzero others = true -> forall base done,
  falsified a (compensate base others done) =
  falsified a done + if negb (satisfies a base) && satisfies a others then 1 else 0.
Proof.
  induction others as [|b others]; intros valid base done; [cbn [compensate]; now rewrite andb_false_r, Z.add_0_r|].
  pose proof (nonzero_spec _ b valid (or_introl eq_refl)). apply andb_prop in valid as [_ valid].
  cbn [compensate]. rewrite IHothers by assumption. unfold falsified, satisfies. cbn [sum existsb].
  rewrite value_opp by assumption.
  destruct (value a b), (existsb _ base), (existsb _ others); cbn [negb andb orb]; lia.
Qed.

Lemma falsified_compensation a m w base others done cs : compensation m w base others done = Ok cs ->
  falsified a cs <= falsified a done + if negb (satisfies a base) && satisfies a others then 1 else 0.
Proof.
  unfold compensation. intros H. succeeded H; [destruct (_ && _); lia|].
  rewrite falsified_compensate, satisfies_sorted by assumption.
  destruct (satisfies a (unmarked _ _)) eqn:new.
  - rewrite (satisfies_incl _ _ _ (unmarked_incl _ _) new). lia.
  - rewrite andb_false_r. destruct (_ && _); lia.
Qed.

Lemma satisfies_except a x c : satisfies a c = true -> value a x || satisfies a (except x c) = true.
Proof.
  apply (satisfies_incl a c (x :: except x c)). intros l present. unfold except. rewrite filter'_spec.
  cbn. rewrite filter_In. destruct (Z.eqb_spec l x); auto.
Qed.

Theorem resolve_sound a m wp p wq q cs : resolve m wp p wq q = Ok cs ->
  falsified a cs <= 1 /\ (satisfies a p = true -> satisfies a q = true -> falsified a cs = 0).
Proof.
  unfold resolve. intros H. destruct (pivot m p q) as [x|]; [|discriminate].
  destruct (Z.eqb_spec x 0) as [|literal]; [discriminate|]. cbn [negb] in H.
  destruct (compensation m wp _ _ _) as [half|] eqn:first; [|discriminate].
  destruct (compensation m wq _ _ _) as [all|] eqn:second; succeeded H; [|discriminate].
  apply (falsified_compensation a) in first, second.
  rewrite falsified_one, satisfies_sorted, satisfies_rev_append in first.
  replace (falsified a (rev_append all [])) with (falsified a all) by (unfold falsified; rewrite sum_rev_append; cbn; lia).
  pose proof (falsified_nonnegative a all).
  pose proof (satisfies_except a x p) as from_p. pose proof (satisfies_except a (- x) q) as from_q.
  change (satisfies a (?l :: ?c)) with (value a l || satisfies a c) in first, second.
  rewrite value_opp in * by assumption.
  destruct (value a x), (satisfies a (except x p)), (satisfies a (except (- x) q)); cbn [negb andb orb] in *;
    (split; [lia|intros ?%from_p ?%from_q; (discriminate || lia)]).
Qed.
