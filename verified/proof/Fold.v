(** [fold]: two copies of a clause are false together, so they can become one. *)

From Maxcert Require Export Split.

(** A soft clause leaves with all its weight. *)
Definition withdraw (db : store) (n : Z) : result (store * weight * clause) :=
  let* e := lookup db n in
  match e with
  | Clause Hard c => Ok (db, Hard, c)
  | Clause w c => Ok (put db n None, w, c)
  | Inequality _ => takes_clauses
  end.

Definition max_weight := 2 ^ 128 - 1.

Definition fold (p q : Z) (db : store) : result store :=
  let* (db, wp, c) := withdraw db p in
  let* (db, wq, d) := withdraw db q in
  require same_set c d else "fold needs the same clause twice" [] in
  let w := match wp, wq with Soft v, Soft w => Soft (v + w) | _, _ => Hard end in
  require amount w <=? max_weight else "the sum of the weights is not below 2^128" [] in
  Ok (conclude db w (no_tautologies [c])).

Lemma withdraw_within a r db n db' w c : withdraw db n = Ok (db', w, c) -> within a r db ->
  within a (r - penalty a w c) db' /\ allowed a (Some (Clause w c)).
Proof.
  unfold withdraw. intros H old. destruct (lookup db n) eqn:found; [|discriminate].
  succeeded H; (split; [|eapply lookup_allowed; eassumption]).
  - eapply within_weaken; [exact old|cbn; lia].
  - eapply within_weaken; [now apply put_within; [exact old|]|]. rewrite (lookup_found _ _ _ found). cbn. lia.
Qed.

Theorem fold_within a r p q db db' : fold p q db = Ok db' -> within a r db -> within a r db'.
Proof.
  unfold fold. intros H old.
  destruct (withdraw db p) as [[[db1 wp] c]|] eqn:first; [|discriminate].
  destruct (withdraw db1 q) as [[[db2 wq] d]|] eqn:second; [|discriminate].
  destruct (same_set c d) eqn:same; [|discriminate]. apply (same_set_spec a) in same.
  destruct (withdraw_within _ _ _ _ _ _ _ first old) as [old1 allowed_p].
  destruct (withdraw_within _ _ _ _ _ _ _ second old1) as [old2 allowed_q].
  assert (kept : falsified a (no_tautologies [c]) <= falsified a [c]) by apply falsified_filter.
  pose proof (falsified_nonnegative a (no_tautologies [c])). rewrite falsified_one in kept.
  generalize dependent (no_tautologies [c]). intros. succeeded H.
  eapply within_weaken; [apply conclude_within; [exact old2| |]|];
    destruct wp, wq; cbn [allowed holds amount penalty] in *; rewrite <- ?same in *;
    destruct (satisfies a c); (easy || nia).
Qed.
