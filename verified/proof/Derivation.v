(** What most rules share: each soft premise gives up the step's weight, and each conclusion gets it.

    That is sound if an assignment falsifies at most one conclusion, and then falsifies a premise. *)

From Maxcert Require Export Store.

Definition rule := list constraint -> result (list clause).

Definition falsified (a : assignment) (cs : list clause) : Z := sum (fun c => if satisfies a c then 0 else 1) cs.

Definition sound_rule (r : rule) : Prop :=
  forall a premises cs, r premises = Ok cs ->
    falsified a cs <= 1 /\ (Forall (holds a) premises -> falsified a cs = 0).

(** Gives the store after the payments, the premises, and the numbers of the soft ones. *)
Fixpoint pay (w : weight) (ns : list Z) (db : store) (premises : list constraint) (soft : list Z)
    : result (store * list constraint * list Z) :=
  match ns with
  | [] => Ok (db, rev_append premises [], soft)
  | n :: ns =>
      let* e := lookup db n in
      match e, w with
      | Clause (Soft _) _, Hard => Rejected "clause number # is soft, and the step is hard" [n]
      | Clause (Soft has) c, Soft due =>
          require due <=? has else "clause number # has weight #, too little for a step of weight #" [n; has; due] in
          let rest := if due =? has then None else Some (Clause (Soft (has - due)) c) in
          pay w ns (put db n rest) (e :: premises) (n :: soft)
      | _, _ => pay w ns db (e :: premises) soft
      end
  end.

Definition append_clauses (db : store) (w : weight) (cs : list clause) : store :=
  fold_left (fun db c => append db (Clause w c)) cs db.

Definition amount (w : weight) : Z := match w with Hard => 0 | Soft w => w end.

(** Conclusions of weight 0 are dropped. *)
Definition conclude (db : store) (w : weight) (cs : list clause) : store :=
  match w with Soft v => if v =? 0 then db else append_clauses db w cs | Hard => append_clauses db w cs end.

Definition derive (m : blank) (r : rule) (w : weight) (ns : list Z) (db : store) : result store :=
  require 0 <=? amount w else "a weight cannot be negative" [] in
  let* (db, premises, soft) := pay w ns db [] [] in
  match repeated m soft with
  | Some n => Rejected "the soft clause number # is a premise twice" [n]
  | None => let* cs := r premises in Ok (conclude db w cs)
  end.

Lemma falsified_nonnegative a cs : 0 <= falsified a cs.
Proof. unfold falsified. induction cs; cbn; [|destruct (satisfies _ _)]; lia. Qed.

Lemma falsified_one a c : falsified a [c] = if satisfies a c then 0 else 1.
Proof. cbn. lia. Qed.

Lemma falsified_filter a keep cs : falsified a (filter keep cs) <= falsified a cs.
Proof.
  unfold falsified. induction cs; cbn; [lia|]. destruct (keep _); cbn; destruct (satisfies _ _); lia.
Qed.

(** A false premise is soft, and the assignment has become cheaper by what that paid. *)
Lemma pay_within a r w ns : 0 <= amount w -> forall db seen soft db' premises soft',
  pay w ns db seen soft = Ok (db', premises, soft') ->
  (within a r db /\ Forall (holds a) seen) \/ (w <> Hard /\ within a (r - amount w) db) ->
  (within a r db' /\ Forall (holds a) premises) \/ (w <> Hard /\ within a (r - amount w) db').
Proof.
  intros positive. induction ns as [|n ns]; cbn [pay]; intros * H old.
  { succeeded H. rewrite rev_append_rev, app_nil_r. intuition auto using Forall_rev. }
  destruct (lookup db n) as [e|] eqn:found; [|discriminate].
  destruct e as [[|has] c|i].
  1, 3: apply (IHns _ _ _ _ _ _ H); destruct old as [[old ?]|]; [left|now right];
    split; [|constructor; [apply (lookup_allowed _ _ _ _ _ old found)|]]; assumption.
  destruct w as [|due]; [discriminate|]. destruct (Z.leb_spec due has); [|discriminate].
  apply (IHns _ _ _ _ _ _ H). cbn [amount] in *.
  assert (paid : forall r, within a r db -> within a (r - penalty a (Soft due) c)
    (put db n (if due =? has then None else Some (Clause (Soft (has - due)) c)))).
  { intros r' before. eapply within_weaken; [apply put_within; [eassumption|]|rewrite (lookup_found _ _ _ found)];
      destruct (Z.eqb_spec due has); cbn; destruct (satisfies a c); (easy || lia). }
  cbn [penalty] in paid. destruct old as [[old%paid ?]|[_ old%paid]]; destruct (satisfies a c) eqn:?.
  1: left; split; [|now constructor].
  2-4: right; split; [discriminate|].
  all: eapply within_weaken; [eassumption|lia].
Qed.

Lemma conclude_within a r db w cs :
  within a r db -> 0 <= amount w -> (w = Hard -> falsified a cs = 0) ->
  within a (r + amount w * falsified a cs) (conclude db w cs).
Proof.
  intros old positive hard.
  enough (within a (r + amount w * falsified a cs) (append_clauses db w cs)).
  { destruct w as [|v]; [assumption|]. unfold conclude. destruct (Z.eqb_spec v 0) as [->|]; [|assumption].
    eapply within_weaken; [exact old|cbn; lia]. }
  revert r db old. induction cs as [|c cs]; intros; [eapply within_weaken; [exact old|cbn; lia]|].
  pose proof (falsified_nonnegative a cs).
  change (falsified a (c :: cs)) with ((if satisfies a c then 0 else 1) + falsified a cs) in *.
  eapply within_weaken; [apply IHcs; [|apply overwrite_within; [exact old|]]|];
    destruct w; try specialize (hard eq_refl); cbn -[Z.add Z.mul falsified] in *;
    destruct (satisfies a c); (easy || lia).
Qed.

Theorem derive_within a r m rule w ns db db' :
  sound_rule rule -> derive m rule w ns db = Ok db' -> within a r db -> within a r db'.
Proof.
  unfold derive. intros sound H old.
  destruct (Z.leb_spec 0 (amount w)) as [positive|]; [|discriminate].
  destruct (pay w ns db [] []) as [[[paid premises] soft]|] eqn:payment; [|discriminate].
  destruct (repeated m soft), (rule premises) as [cs|] eqn:applied; succeeded H; try discriminate.
  destruct (sound a _ _ applied) as [at_most_one none].
  destruct (pay_within a r _ _ positive _ _ _ _ _ _ payment) as [[? zero%none]|[]]; [now left| |].
  all: eapply within_weaken; [apply conclude_within; [eassumption|assumption|tauto]|nia].
Qed.
