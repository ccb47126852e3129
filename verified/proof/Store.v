(** The current formula: numbered clauses and inequalities. Weight moves only through [put]. *)

From Maxcert Require Export Inequality Marks.

Inductive constraint := Clause (w : weight) (c : clause) | Inequality (i : inequality).

Record store := {
  numbered : table constraint;
  last_number : Z;
  (** The total weight of the soft empty clauses. *)
  empty_weight : Z;
  (** Whether a hard empty clause has been there. *)
  refuted : bool;
}.

Definition empty_store (buckets : Z) : store :=
  {| numbered := empty buckets; last_number := 0; empty_weight := 0; refuted := false |}.

Definition weight_if_empty (e : option constraint) : Z :=
  match e with Some (Clause (Soft w) []) => w | _ => 0 end.

Definition put (db : store) (n : Z) (e : option constraint) : store :=
  let others := empty_weight db - weight_if_empty (find (numbered db) n) in
  {| numbered := set (numbered db) n e;
     last_number := Z.max (last_number db) n;
     empty_weight := others + weight_if_empty e;
     refuted := match e with Some (Clause Hard []) => true | _ => refuted db end |}.

Definition append (db : store) (e : constraint) : store := put db (last_number db + 1) (Some e).

Definition lookup (db : store) (n : Z) : result constraint :=
  match find (numbered db) n with
  | Some e => Ok e
  | None => Rejected "there is no clause number #: it is deleted, spent or not derived yet" [n]
  end.

(** Makes [n] the number that [append] gives out next. *)
Definition skip_to (db : store) (n : Z) : result store :=
  require last_number db <? n
  else "the clause number # is not above #, the last one given out" [n; last_number db] in
  Ok {| numbered := numbered db; last_number := n - 1; empty_weight := empty_weight db; refuted := refuted db |}.

Definition delete (db : store) (n : Z) : result store := let* _ := lookup db n in Ok (put db n None).

(** * What the store says of one assignment *)

Section Meaning.
  Variable a : assignment.

  Definition holds (e : constraint) : Prop :=
    match e with Clause _ c => satisfies a c = true | Inequality i => meets a i end.

  Definition allowed (e : option constraint) : Prop :=
    match e with Some (Clause (Soft w) _) => 0 <= w | Some e => holds e | None => True end.

  Definition price (e : option constraint) : Z :=
    match e with Some (Clause w c) => penalty a w c | _ => 0 end.

  (** Empty clauses are left out, as [empty_weight] has them. *)
  Definition price_at (db : store) (n : Z) : Z :=
    price (find (numbered db) n) - weight_if_empty (find (numbered db) n).

  (** [a] satisfies all that is hard, and costs at most [r]. The cost is bounded on every finite set of
      numbers, so that no sum has to range over the table. *)
  Record within (r : Z) (db : store) : Prop := {
    all_allowed : forall n, allowed (find (numbered db) n);
    not_refuted : refuted db = false;
    cost_bounded : forall ns, NoDup ns -> empty_weight db + sum (price_at db) ns <= r;
  }.

  Lemma within_weaken r r' db : within r db -> r <= r' -> within r' db.
  Proof. intros [? ? bounded] ?. split; auto. intros ns ?%bounded. lia. Qed.

  Lemma within_empty_weight r db : within r db -> empty_weight db <= r.
  Proof. intros H. pose proof (cost_bounded _ _ H [] (NoDup_nil _)). cbn in *. lia. Qed.

  Lemma within_empty_store n : within 0 (empty_store n).
  Proof.
    split; cbn; intros; [now rewrite find_empty|reflexivity|].
    rewrite sum_zero; [easy|]. intros m _. unfold price_at. cbn. now rewrite find_empty.
  Qed.

  Lemma price_covers_empty e : allowed e -> weight_if_empty e <= price e.
  Proof.
    destruct e as [[[|w] [|l c]|]|]; cbn -[satisfies]; try lia; [cbn; lia|].
    destruct (satisfies _ _); lia.
  Qed.

  Lemma put_within r db n e :
    within r db -> allowed e -> within (r - price (find (numbered db) n) + price e) (put db n e).
  Proof.
    intros [old unrefuted bounded] new. split; cbn [put numbered refuted empty_weight].
    - intros m. rewrite find_set. now destruct (n =? m).
    - now destruct e as [[[] []|]|].
    - assert (elsewhere : forall ns, ~ In n ns -> sum (price_at (put db n e)) ns = sum (price_at db) ns).
      { intros ns absent. apply sum_ext. intros m present. unfold price_at. cbn. rewrite find_set.
        destruct (Z.eqb_spec n m); congruence. }
      assert (with_n : forall ns, NoDup ns -> ~ In n ns -> empty_weight db + price_at db n + sum (price_at db) ns <= r).
      { intros ns ? ?. rewrite <- Z.add_assoc. apply (bounded (n :: ns)). now constructor. }
      intros ns distinct. destruct (in_dec Z.eq_dec n ns) as [(front & back & ->)%in_split|absent].
      + apply NoDup_remove in distinct as [distinct absent].
        specialize (elsewhere _ absent). specialize (with_n _ distinct absent).
        rewrite !sum_app in *. cbn [sum]. unfold price_at at 2. unfold price_at at 1 in with_n.
        cbn [put numbered]. rewrite find_set, Z.eqb_refl. lia.
      + rewrite elsewhere by assumption. specialize (with_n _ distinct absent).
        apply price_covers_empty in new. unfold price_at at 1 in with_n. lia.
  Qed.

  Lemma price_nonnegative e : allowed e -> 0 <= price e.
  Proof. destruct e as [[[|w] c|]|]; cbn; try lia. destruct (satisfies a c); lia. Qed.

  Lemma overwrite_within r db n e : within r db -> allowed e -> within (r + price e) (put db n e).
  Proof.
    intros H new. eapply within_weaken; [apply put_within; eassumption|].
    pose proof (price_nonnegative _ (all_allowed _ _ H n)). lia.
  Qed.

  Definition is_hard (e : constraint) : bool := match e with Clause (Soft _) _ => false | _ => true end.

  Lemma append_hard_within r db e : within r db -> is_hard e = true -> holds e -> within r (append db e).
  Proof.
    intros H hard new. eapply within_weaken; [apply overwrite_within; [eassumption|]|];
      destruct e as [[]|]; cbn; (easy || lia).
  Qed.

  Lemma lookup_found db n e : lookup db n = Ok e -> find (numbered db) n = Some e.
  Proof. unfold lookup. intros H. now succeeded H. Qed.

  Lemma lookup_allowed r db n e : within r db -> lookup db n = Ok e -> allowed (Some e).
  Proof. intros H <-%lookup_found. apply H. Qed.

  Lemma skip_to_within r db n db' : skip_to db n = Ok db' -> within r db -> within r db'.
  Proof. unfold skip_to. intros H []. succeeded H. now split. Qed.

  Lemma delete_within r db n db' : delete db n = Ok db' -> within r db -> within r db'.
  Proof.
    unfold delete. intros H old. succeeded H.
    eapply within_weaken; [now apply overwrite_within; [eassumption|]|cbn; lia].
  Qed.
End Meaning.
