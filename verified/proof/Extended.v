(** The steps of the extended format, which name their premises by number. *)

From Maxcert Require Export Chain Fold Fresh Msres.

Inductive extended_step :=
| Define (n : Z) (y : literal) (ls : list literal)
| Chain (n : Z) (w : weight) (d : clause) (ps : list Z)
| Msres (n : Z) (w : weight) (p q : Z)
| Split (n : Z) (w : weight) (x : literal) (p : Z)
| Unfold (n : Z) (w : weight) (p : Z)
| Fold (n : Z) (p q : Z)
| Delete (ps : list Z).

Definition msres_by_variable (m : blank) : rule := fun premises =>
  match premises with
  | [Clause wp p; Clause wq q] => resolve m wp (sorted p) wq (sorted q)
  | _ => takes_clauses
  end.

(** [ls] are the literals that the step names. *)
Definition weighted_step (cx : context) (st : state) (n : Z) (w : weight) (r : rule) (ps : list Z) (ls : list literal)
    : result state :=
  require match w with Hard => true | Soft w => 0 <? w end else "a step needs a positive weight" [] in
  let* db := skip_to (current st) n in
  let* db := derive (scratch cx) r w ps db in
  Ok (with_store st db ls).

Definition extended (cx : context) (st : state) (s : extended_step) : result state :=
  match s with
  | Define n y ls => let* db := skip_to (current st) n in define st y ls db
  | Chain n w d ps => weighted_step cx st n w (chain_rule (scratch cx) d) ps d
  | Msres n w p q => weighted_step cx st n w (msres_by_variable (scratch cx)) [p; q] []
  | Split n w x p => weighted_step cx st n w (split_rule x) [p] [x]
  | Unfold n w p => weighted_step cx st n w unfold_rule [p] []
  | Fold n p q => let* db := skip_to (current st) n in let* db := fold p q db in Ok (with_store st db [])
  | Delete ps => let* db := fold_checked delete ps (current st) in Ok (with_store st db [])
  end.

Lemma msres_by_variable_sound m : sound_rule (msres_by_variable m).
Proof.
  unfold msres_by_variable. intros a premises cs H. succeeded H.
  destruct (resolve_sound a _ _ _ _ _ _ H) as [? none]. rewrite !satisfies_sorted in none.
  rewrite !Forall_cons_iff. cbn [holds]. tauto.
Qed.

Lemma weighted_step_invariant cx given st n w r ps ls st' :
  weighted_step cx st n w r ps ls = Ok st' -> sound_rule r -> invariant cx given st -> invariant cx given st'.
Proof.
  unfold weighted_step. intros H ? ?. succeeded H. eauto using with_store_invariant, derive_within, skip_to_within.
Qed.

Theorem extended_invariant cx given st s st' : extended cx st s = Ok st' -> invariant cx given st -> invariant cx given st'.
Proof.
  intros H valid. destruct s; cbn [extended] in H.
  2-5: eauto using weighted_step_invariant, chain_sound, msres_by_variable_sound, split_sound, unfold_sound.
  all: succeeded H.
  - eauto using define_invariant, skip_to_within.
  - eauto using with_store_invariant, fold_within, skip_to_within.
  - apply with_store_invariant; [assumption|]. intros a r. eapply fold_checked_keeps; eauto using delete_within.
Qed.
