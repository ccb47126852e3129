(** The classic rules. A line spells its premises out, and an index finds their numbers.

    Nothing is proved of the index: the rules work on whichever clauses it names. *)

From Maxcert Require Export Fold Msres State.

Definition premise : Type := weight * clause.

Inductive classic_step :=
| ClassicMsres (p : premise) (pivot : option literal) (q : premise)
| ClassicSplit (x : literal) (p : premise)
| ClassicFold (p q : premise)
| ClassicUnfold (part : Z) (p : premise).

(** * The index *)

(** The numbers of the clauses, by a hash of their weight and their set of literals. *)
Definition index := table (list Z).

Definition weight_code (w : weight) : Z := match w with Hard => -1 | Soft w => w end.

Definition index_key (w : weight) (c : clause) : Z := hash (weight_code w) (sorted c).

Definition enter (db : store) (ix : index) (n : Z) : index :=
  match find (numbered db) n with
  | Some (Clause w c) => let key := index_key w c in set ix key (Some (n :: bucket_of ix key))
  | _ => ix
  end.

(** Enters the numbers above [n]. *)
Definition enter_above (db : store) (n : Z) (ix : index) : index :=
  fst (Z.iter (last_number db - n) (fun '(ix, n) => (enter db ix (n + 1), n + 1)) (ix, n)).

Fixpoint pick (wanted : Z -> bool) (ns passed : list Z) : option (Z * list Z) :=
  match ns with
  | [] => None
  | n :: ns => if wanted n then Some (n, rev_append passed ns) else pick wanted ns (n :: passed)
  end.

(** A soft clause leaves the index, so that a second premise finds another copy. *)
Definition locate_exactly (db : store) (ix : index) (w : weight) (c : clause) : option (Z * weight * index) :=
  let c := sorted c in
  let key := index_key w c in
  let wanted n :=
    match find (numbered db) n with
    | Some (Clause v d) => (weight_code v =? weight_code w) && same_set c d
    | _ => false
    end in
  match pick wanted (bucket_of ix key) [], w with
  | None, _ => None
  | Some (n, _), Hard => Some (n, w, ix)
  | Some (n, []), _ => Some (n, w, set ix key None)
  | Some (n, others), _ => Some (n, w, set ix key (Some others))
  end.

(** The header's top stands for h, unless there is a soft copy of that weight. *)
Definition locate (cx : context) (db : store) (ix : index) '((w, c) : premise) : result (Z * weight * index) :=
  match locate_exactly db ix w c, w with
  | Some found, _ => Ok found
  | None, Hard => Rejected "there is no such hard clause" []
  | None, Soft v =>
      let is_top := match top cx with Some t => v =? t | None => false end in
      match (if is_top then locate_exactly db ix Hard c else None) with
      | Some found => Ok found
      | None => Rejected "there is no such clause of weight #" [v]
      end
  end.

(** * The rules *)

Definition msres_as_written (m : blank) (p q : clause) : rule := fun premises =>
  match premises with
  | [Clause wp c; Clause wq d] =>
      require same_set p c && same_set q d else "the premises are not the clauses written" [] in resolve m wp p wq q
  | _ => takes_clauses
  end.

Definition lighter (v w : weight) : weight :=
  match v, w with Soft v, Soft w => Soft (Z.min v w) | Hard, _ => w | _, Hard => v end.

Definition check_pivot (m : blank) (p q : clause) (written : option literal) : result unit :=
  match written with
  | None => Ok tt
  | Some y =>
      let* x := pivot m p q in
      require Z.abs x =? Z.abs y else "the premises clash on variable #, not on #" [Z.abs x; Z.abs y] in Ok tt
  end.

(** Gives the new store, the index without the soft premises, and the premises. *)
Definition apply_classic (cx : context) (db : store) (ix : index) (s : classic_step)
    : result (store * index * list (Z * weight)) :=
  let m := scratch cx in
  match s with
  | ClassicMsres p x q =>
      let* (np, wp, ix) := locate cx db ix p in
      let* (nq, wq, ix) := locate cx db ix q in
      let* _ := check_pivot m (snd p) (snd q) x in
      let* db := derive m (msres_as_written m (snd p) (snd q)) (lighter wp wq) [np; nq] db in
      Ok (db, ix, [(np, wp); (nq, wq)])
  | ClassicSplit x p =>
      let* (n, w, ix) := locate cx db ix p in
      let* db := derive m (split_rule x) w [n] db in
      Ok (db, ix, [(n, w)])
  | ClassicFold p q =>
      let* (np, wp, ix) := locate cx db ix p in
      let* (nq, wq, ix) := locate cx db ix q in
      let* db := fold np nq db in
      Ok (db, ix, [(np, wp); (nq, wq)])
  | ClassicUnfold part p =>
      let* (n, w, ix) := locate cx db ix p in
      require (0 <? part) && match w with Hard => true | Soft w => part <? w end
      else "unfold must leave two positive parts, so it cannot take #" [part] in
      let* db := derive m unfold_rule (Soft part) [n] db in
      Ok (db, ix, [(n, w)])
  end.

Definition classic (cx : context) (st : state) (ix : index) (s : classic_step) : result (state * index) :=
  let* (db, ix, premises) := apply_classic cx (current st) ix s in
  let ix := fold_left (fun ix '(n, w) => match w with Hard => ix | Soft _ => enter db ix n end) premises ix in
  Ok (with_store st db [], enter_above db (last_number (current st)) ix).

Lemma msres_as_written_sound m p q : sound_rule (msres_as_written m p q).
Proof.
  unfold msres_as_written. intros a premises cs H. succeeded H.
  destruct (resolve_sound a _ _ _ _ _ _ H) as [? none]. split; [assumption|].
  rewrite !Forall_cons_iff. intros (? & ? & _).
  match goal with same : _ && _ = true |- _ => apply andb_prop in same as [?%(same_set_spec a) ?%(same_set_spec a)] end.
  apply none; cbn in *; congruence.
Qed.

Theorem classic_invariant cx given st ix s st' ix' :
  classic cx st ix s = Ok (st', ix') -> invariant cx given st -> invariant cx given st'.
Proof.
  unfold classic. intros H valid. destruct (apply_classic _ _ _ _) as [[[db ?] ?]|] eqn:step; succeeded H; [|discriminate].
  apply with_store_invariant; [assumption|]. intros a r. unfold apply_classic in step.
  succeeded step; eauto using derive_within, fold_within, msres_as_written_sound, split_sound, unfold_sound.
Qed.
