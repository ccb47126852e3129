(** The state before the first step: the input's clauses, numbered from 1. *)

From Maxcert Require Export State.

Definition make_context (F : formula) (declared : Z) (top : option Z) (size : Z) : context :=
  let used := fold_left (fun v '(_, c) => largest_variable v c) F 0 in
  {| input := F; used_variables := used; variables := Z.max declared used; top := top; table_size := size;
     scratch := make_blank size |}.

Definition load_clause (db : store) '((w, c) : weight * clause) : result store :=
  require match w with Hard => true | Soft w => 0 <=? w end else "a weight cannot be negative" [] in
  Ok (append db (Clause w c)).

Definition load (cx : context) : result state :=
  let* db := fold_checked load_clause (input cx) (empty_store (table_size cx)) in
  Ok {| current := db; named := variables cx; cutoff := None; enumeration := None |}.

Lemma variables_cover F declared top size w c l :
  In (w, c) F -> In l c -> Z.abs l <= variables (make_context F declared top size).
Proof.
  intros in_F in_c. cbn. apply Z.max_le_iff. right.
  enough (H : forall start, In (w, c) F \/ Z.abs l <= start ->
    Z.abs l <= fold_left (fun v '(_, c) => largest_variable v c) F start) by auto.
  clear in_F. induction F as [|[v d] F]; cbn; intros start H; [tauto|]. apply IHF.
  destruct (largest_variable_spec d start). destruct H as [[[= -> ->]|]|]; auto. right. lia.
Qed.

Lemma load_within s b (F : formula) : (forall w c, In (w, c) F -> satisfies b c = satisfies s c) ->
  is_solution F s = true -> forall r db db', fold_checked load_clause F db = Ok db' -> within b r db ->
  within b (fold_left (fun total '(w, c) => total + penalty s w c) F r) db'.
Proof.
  induction F as [|[w c] F]; cbn [fold_checked fold_left load_clause]; intros same solution * H old; [now succeeded H|].
  apply andb_prop in solution as [first rest]. pose proof (same w c (or_introl eq_refl)) as here.
  destruct (match w with Hard => true | Soft w => 0 <=? w end) eqn:positive; [|discriminate].
  eapply IHF; eauto using in_cons. replace (penalty s w c) with (price b (Some (Clause w c))).
  - apply overwrite_within; [assumption|]. destruct w; cbn; [congruence|lia].
  - cbn. unfold penalty. now rewrite here.
Qed.

Theorem load_invariant F declared top size st :
  let cx := make_context F declared top size in load cx = Ok st -> invariant cx [] st.
Proof.
  unfold load. intros H. succeeded H. split; [|reflexivity].
  intros s [solution _]. exists s. intros b same. split; [exact same|].
  eapply load_within; [|eassumption..|apply within_empty_store].
  intros w c present. symmetry. apply (agree_satisfies _ _ _ _ same). intros l. now apply (variables_cover _ _ top size w).
Qed.
