(** The [o] and [v] lines, and the end of the file: from the invariant to a verdict. *)

From Maxcert Require Export State.

Inductive ending :=
(** [o N] has met the lower bound, and a [v] line has to follow. *)
| Claimed (optimum : Z)
| Concluded (v : verdict).

Definition ending_holds (F : formula) (given : list assignment) (e : ending) : Prop :=
  match e with
  | Claimed c => given = [] /\ forall a, is_solution F a = true -> c <= cost F a
  | Concluded v => claim F given v
  end.

Definition require_infeasible (st : state) : result unit :=
  require refuted (current st) else "`o h` claims that there is no solution, but no hard empty clause was derived" [] in
  require infeasible st else "`o h` claims that there is no solution, but a cutoff has set some aside" [] in
  Ok tt.

Definition close_enumeration (st : state) (l : listing) (w : weight) : result verdict :=
  let* _ :=
    match w, listed_cost l with
    | Hard, None => require_infeasible st
    | Hard, Some _ => Rejected "`o h` cannot follow a listed solution" []
    | Soft _, None => Rejected "the optimum is claimed, but no solution is given" []
    | Soft c, Some listed =>
        require c =? listed else "the optimum is claimed to be #, but the solution costs #" [c; listed] in
        require (c <? lower_bound st) || infeasible st
        else "the list is claimed to be complete, but the rest is not shown to cost more than #" [c] in
        Ok tt
    end in
  Ok (Enumeration true (projected l) (listed_count l)).

Definition o_line (st : state) (w : weight) : result ending :=
  match enumeration st, w with
  | Some l, _ => let* v := close_enumeration st l w in Ok (Concluded v)
  | None, Hard => let* _ := require_infeasible st in Ok (Concluded Unsatisfiable)
  | None, Soft c =>
      require c =? lower_bound st
      else "the optimum is claimed to be #, but the steps prove a lower bound of #" [c; lower_bound st] in
      Ok (Claimed c)
  end.

Definition v_line_after_claim (cx : context) (c : Z) (d : digits) : result verdict :=
  let* upper := solution_cost cx (used_variables cx) d in
  require c =? upper else "the optimum is claimed to be #, but the solution costs #" [c; upper] in
  Ok (Optimum c).

Definition v_line_alone (cx : context) (st : state) (d : digits) : result verdict :=
  match enumeration st with
  | Some _ => Rejected "no `v` line belongs in an enumeration" []
  | None => let* upper := solution_cost cx (used_variables cx) d in Ok (Bounds (lower_bound st) (Some upper))
  end.

(** The verdict where the steps are all there is. *)
Definition partial_verdict (st : state) : verdict :=
  match enumeration st with
  | Some l => Enumeration false (projected l) (listed_count l)
  | None => Bounds (lower_bound st) None
  end.

Section Sound.
  Variables (cx : context) (given : list assignment) (st : state).
  Hypothesis valid : invariant cx given st.
  Notation F := (input cx).

  Lemma all_unlisted s : enumeration st = None -> unlisted st s.
  Proof. intros H l. now rewrite H. Qed.

  Lemma plain_bound : enumeration st = None -> given = [] /\ forall a, is_solution F a = true -> lower_bound st <= cost F a.
  Proof.
    intros none. pose proof (proj2 valid) as nothing. rewrite none in nothing.
    eauto using lower_bound_sound, all_unlisted.
  Qed.

  Lemma recorded l : enumeration st = Some l -> records_given cx given l.
  Proof. intros listing. pose proof (proj2 valid) as H. now rewrite listing in H. Qed.

  Lemma require_infeasible_spec x : require_infeasible st = Ok x -> infeasible st = true.
  Proof. unfold require_infeasible. intros H. now succeeded H. Qed.

  Lemma close_enumeration_sound l w v : enumeration st = Some l -> close_enumeration st l w = Ok v -> claim F given v.
  Proof.
    unfold close_enumeration. intros listing H.
    destruct (recorded _ listing) as [_ counted all_optimal distinct blocked optimum].
    destruct (match w with Hard => _ | Soft _ => _ end) eqn:closed; [|discriminate]. injection H as <-.
    repeat split; try assumption. intros _ a [solution best]. apply blocked, not_false_is_true. intros open.
    assert (unlisted st a) by (intros ?; rewrite listing; now intros [= <-]).
    assert (feasible : infeasible st = false).
    { apply not_true_is_false. intros ?. now rewrite (infeasible_sound cx given st) in solution. }
    destruct w, (listed_cost l); try discriminate; [apply require_infeasible_spec in closed; congruence|].
    succeeded closed. destruct optimum as (b & [?%best _] & ?).
    pose proof (lower_bound_sound cx given st a valid solution). rewrite feasible in *. intuition lia.
  Qed.

  Theorem o_line_sound w e : o_line st w = Ok e -> ending_holds F given e.
  Proof.
    unfold o_line. intros H. succeeded H; cbn [ending_holds].
    - eauto using close_enumeration_sound.
    - intros a. eauto using infeasible_sound, require_infeasible_spec, all_unlisted.
    - match goal with same : (_ =? _) = true |- _ => apply Z.eqb_eq in same as -> end. now apply plain_bound.
  Qed.

  Theorem v_line_alone_sound d v : v_line_alone cx st d = Ok v -> claim F (values d :: given) v.
  Proof.
    unfold v_line_alone. intros H. succeeded H. destruct plain_bound as [nothing bound]; [assumption|].
    split; [assumption|]. intros u [= <-]. rewrite nothing. eauto using solution_cost_spec.
  Qed.

  Theorem partial_verdict_sound : claim F given (partial_verdict st).
  Proof.
    unfold partial_verdict. destruct (enumeration st) as [l|] eqn:listing.
    - now destruct (recorded _ listing).
    - split; [now apply plain_bound|discriminate].
  Qed.
End Sound.

Theorem v_line_after_claim_sound cx given c d v :
  v_line_after_claim cx c d = Ok v -> ending_holds (input cx) given (Claimed c) -> claim (input cx) (values d :: given) v.
Proof.
  unfold v_line_after_claim. intros H [-> bound].
  destruct (solution_cost _ _ _) as [upper|] eqn:solved; [|discriminate]. apply solution_cost_spec in solved as [? <-].
  destruct (Z.eqb_spec c (cost (input cx) (values d))) as [->|]; [|discriminate]. injection H as <-. now exists (values d).
Qed.
