(** [project] and [list]: optimal solutions are listed one by one, and each is then excluded. *)

From Maxcert Require Export State.

Definition with_listing (st : state) (db : store) (l : listing) : state :=
  {| current := db; named := named st; cutoff := cutoff st; enumeration := Some l |}.

Definition project (cx : context) (st : state) (xs : list Z) : result state :=
  match enumeration st, List.find (fun x => (x <=? 0) || (variables cx <? x)) xs, repeated (scratch cx) xs with
  | Some _, _, _ => Rejected "there can be only one `project` step" []
  | _, Some x, _ => Rejected "# is not a variable of the formula" [x]
  | _, _, Some x => Rejected "variable # is projected on twice" [x]
  | None, None, None =>
      Ok (with_listing st (current st)
            {| projected := xs; blocked := empty (table_size cx); listed_count := 0; listed_cost := None |})
  end.

Definition block (l : listing) (c : clause) (optimum : Z) : listing :=
  let key := hash 0 c in
  {| projected := projected l; blocked := set (blocked l) key (Some (c :: bucket_of (blocked l) key));
     listed_count := listed_count l + 1; listed_cost := Some optimum |}.

Definition list_solution (cx : context) (st : state) (n : Z) (d : digits) : result state :=
  match enumeration st with
  | None => Rejected "a `project` step must come before `list`" []
  | Some l =>
      let* db := skip_to (current st) n in
      let* c := solution_cost cx (variables cx) d in
      let optimum := match listed_cost l with Some optimum => optimum | None => lower_bound st end in
      require c =? optimum else "the solution costs #, but the lower bound before the first listing is #" [c; optimum] in
      let excluded := blocking (values d) (projected l) in
      require negb (is_blocked l excluded) else "the solution agrees with an earlier one on the projection" [] in
      Ok (with_listing st (append db (Clause Hard excluded)) (block l excluded c))
  end.

Lemma is_blocked_block l c optimum d : is_blocked (block l c optimum) d = true <-> d = c \/ is_blocked l d = true.
Proof.
  unfold is_blocked, block, bucket_of at 1. cbn [blocked]. rewrite find_set.
  destruct (Z.eqb_spec (hash 0 c) (hash 0 d)) as [->|].
  - cbn [existsb]. now rewrite orb_true_iff, equal_spec.
  - intuition congruence.
Qed.

Lemma blocking_injective a b xs : (forall x, In x xs -> 0 < x) -> blocking a xs = blocking b xs <-> map a xs = map b xs.
Proof.
  unfold blocking. intros positive. rewrite !map'_spec. etransitivity; [apply map_ext_in_iff|]. rewrite map_ext_in_iff.
  split; intros H x present; specialize (H x present); [|now rewrite H].
  apply positive in present. destruct (a x), (b x); (reflexivity || lia).
Qed.

Lemma blocking_satisfied a b xs :
  (forall x, In x xs -> 0 < x) -> map b xs <> map a xs -> satisfies b (blocking a xs) = true.
Proof.
  unfold blocking. rewrite map'_spec. induction xs as [|x xs IH]; cbn; intros positive differ; [easy|].
  assert (0 < x) by auto. destruct x; try lia.
  destruct (a _), (b _) eqn:here; cbn; rewrite here; try reflexivity; apply IH; auto; congruence.
Qed.

Theorem project_invariant cx given st xs st' : project cx st xs = Ok st' -> invariant cx given st -> invariant cx given st'.
Proof.
  unfold project. intros H [old nothing]. destruct (enumeration st) eqn:none; [discriminate|].
  destruct (List.find _ xs) eqn:inside; succeeded H; [discriminate|]. split.
  - intros s (? & ? & _). apply old. repeat split; try assumption. intros l. now rewrite none.
  - split; cbn; try easy; [|constructor|].
    + intros x ?%(find_none _ _ inside). lia.
    + intros a. unfold is_blocked, bucket_of. cbn [blocked]. now rewrite find_empty.
Qed.

Theorem list_solution_invariant cx given st n d st' :
  list_solution cx st n d = Ok st' -> invariant cx given st -> invariant cx (values d :: given) st'.
Proof.
  unfold list_solution. intros H valid. destruct (enumeration st) as [l|] eqn:listing; [|discriminate].
  destruct (skip_to _ _) as [db|] eqn:skipped; [|discriminate].
  destruct (solution_cost _ _ _) as [c|] eqn:solved; [|discriminate]. apply solution_cost_spec in solved as [solution costs].
  cbv zeta in H. destruct (c =? _) eqn:meets_bound; [|discriminate].
  destruct (is_blocked l _) eqn:new; [discriminate|]. injection H as <-.
  pose proof (proj2 valid) as recorded. rewrite listing in recorded.
  destruct recorded as [inside counted all_optimal distinct blocked optimum].
  assert (positive : forall x, In x (projected l) -> 0 < x) by apply inside.
  assert (best : optimal (input cx) (values d)).
  { split; [assumption|]. intros b feasible. destruct (listed_cost l).
    - destruct optimum as (a & [_ best] & ?). apply best in feasible. lia.
    - enough (lower_bound st <= cost (input cx) b) by lia. apply (lower_bound_sound cx given); try assumption.
      intros l'. rewrite listing. intros [= <-]. apply not_true_is_false. now rewrite blocked, optimum. }
  split.
  - intros s (feasible & cheap & open). specialize (open _ eq_refl). apply not_true_iff_false in open.
    rewrite is_blocked_block in open. cbn [block projected] in open. rewrite blocking_injective in open by assumption.
    destruct (proj1 valid s) as [a extension].
    { repeat split; try assumption. intros l'. rewrite listing. intros [= <-]. apply not_true_is_false. tauto. }
    exists a. intros b [same old]%extension. split; [assumption|].
    apply append_hard_within; [eauto using skip_to_within|reflexivity|]. apply blocking_satisfied; [assumption|].
    rewrite <- (map_ext_in s b); [tauto|]. intros x ?%inside. apply same. lia.
  - split; cbn [block projected listed_count listed_cost rows map].
    + assumption.
    + cbn [length]. lia.
    + now constructor.
    + constructor; [|assumption]. intros ?%blocked. congruence.
    + intros a. rewrite is_blocked_block, blocking_injective, blocked by assumption. cbn. intuition.
    + eauto.
Qed.
