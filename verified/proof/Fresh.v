(** Definitions of fresh variables: [define], and what [threshold] shares with it. *)

From Maxcert Require Export Derivation State.

Definition require_fresh (st : state) (y : literal) (ls : list literal) : result unit :=
  require nonzero (y :: ls) else "0 is not a literal" [] in
  let highest := largest_variable (named st) ls in
  require highest <? Z.abs y else "variable # is not fresh: it must be above #" [Z.abs y; highest] in
  Ok tt.

(** y is the disjunction of [ls]. *)
Definition define (st : state) (y : literal) (ls : list literal) (db : store) : result state :=
  let* _ := require_fresh st y ls in
  Ok (with_store st (conclude db Hard ((- y :: ls) :: map' (fun l => [y; - l]) ls)) [y]).

Lemma require_fresh_nonzero st y ls x : require_fresh st y ls = Ok x -> forall l, In l (y :: ls) -> l <> 0.
Proof. unfold require_fresh. intros H l. succeeded H. now apply (nonzero_spec (y :: ls)). Qed.

(** A step may assume that y equals any function of the values of [ls]. *)
Lemma definition_invariant cx given st y ls x (meaning : assignment -> bool) db :
  require_fresh st y ls = Ok x ->
  (forall a b, (forall l, In l ls -> value a l = value b l) -> meaning a = meaning b) ->
  (forall a r, value a y = meaning a -> within a r (current st) -> within a r db) ->
  invariant cx given st -> invariant cx given (with_store st db [y]).
Proof.
  intros is_fresh local step [old listed]. split; [|exact listed].
  pose proof (require_fresh_nonzero _ _ _ _ is_fresh y (or_introl eq_refl)) as literal.
  unfold require_fresh in is_fresh. succeeded is_fresh. destruct (largest_variable_spec ls (named st)) as [? below].
  intros s open. destruct (old s open) as [a extension].
  exists (fun v => if v =? Z.abs y then if 0 <? y then meaning a else negb (meaning a) else a v).
  cbn [with_store named current largest_variable fold_left]. intros b same.
  assert (earlier : forall n, n < Z.abs y -> agree n a b).
  { intros n ? v ?. rewrite <- same by lia. destruct (Z.eqb_spec v (Z.abs y)); [lia|reflexivity]. }
  destruct (extension b) as [? before]; [apply earlier; lia|]. split; [assumption|]. apply step; [|assumption].
  rewrite <- (local a b).
  - rewrite <- (agree_value _ _ _ y same) by lia.
    destruct y; cbn; rewrite ?Pos.eqb_refl, ?negb_involutive; easy.
  - intros l ?%below. apply (agree_value (Z.abs l)); [apply earlier|]; lia.
Qed.

Theorem define_invariant cx given st y ls db st' :
  define st y ls db = Ok st' -> (forall a r, within a r (current st) -> within a r db) ->
  invariant cx given st -> invariant cx given st'.
Proof.
  unfold define. intros H before. destruct (require_fresh st y ls) eqn:is_fresh; [|discriminate].
  pose proof (require_fresh_nonzero _ _ _ _ is_fresh) as literals.
  remember (conclude _ _ _) as db'. injection H as <-.
  apply (definition_invariant _ _ _ _ _ _ (fun a => satisfies a ls) _ is_fresh).
  - clear. intros a b. induction ls; cbn; intros; [|f_equal]; auto.
  - intros a r defined old%before. subst db'. eapply within_weaken; [apply conclude_within; [exact old|easy|]|cbn; lia].
    intros _. unfold falsified. rewrite map'_spec. cbn [sum]. rewrite sum_map.
    change (satisfies a (- y :: ls)) with (value a (- y) || satisfies a ls).
    rewrite value_opp, defined, orb_negb_l by (apply literals; now left).
    apply sum_zero. intros l present. cbn [satisfies existsb]. rewrite value_opp by (apply literals; now right).
    destruct (value a l) eqn:?; [|now rewrite orb_true_r].
    replace (value a y) with true; [reflexivity|]. rewrite defined. symmetry. apply existsb_exists. eauto.
Qed.
