(** Clauses as sets of literals. *)

From Maxcert Require Export Merge.

Lemma value_opp a l : l <> 0 -> value a (- l) = negb (value a l).
Proof. destruct l; cbn; [easy|reflexivity|now rewrite negb_involutive]. Qed.

Lemma value_opp_false a l : value a l = true -> value a (- l) = false.
Proof. intros H. rewrite value_opp, H; [reflexivity|now intros ->]. Qed.

Lemma satisfies_incl a c d : incl c d -> satisfies a c = true -> satisfies a d = true.
Proof. unfold satisfies. rewrite !existsb_exists. firstorder. Qed.

Lemma satisfies_same a c d : (forall l, In l c <-> In l d) -> satisfies a c = satisfies a d.
Proof. intros H. apply eq_true_iff_eq. split; apply satisfies_incl; intros l; apply H. Qed.

Lemma satisfies_rev_append a c d : satisfies a (rev_append c d) = satisfies a c || satisfies a d.
Proof.
  unfold satisfies at 2 3. rewrite <- existsb_app. apply satisfies_same.
  intros. now rewrite in_rev_append, in_app_iff.
Qed.

(** The reader lets no 0 through, but the theorem does not rest on that. *)
Definition nonzero (c : clause) : bool := forallb (fun l => negb (l =? 0)) c.

Lemma nonzero_spec c l : nonzero c = true -> In l c -> l <> 0.
Proof. unfold nonzero. rewrite forallb_forall. intros H I%H ->. discriminate. Qed.

Definition largest_variable (start : Z) (c : clause) : Z := fold_left (fun v l => Z.max v (Z.abs l)) c start.

Lemma largest_variable_spec c : forall start,
  start <= largest_variable start c /\ forall l, In l c -> Z.abs l <= largest_variable start c.
Proof.
  unfold largest_variable. induction c; intros; cbn; [easy|].
  destruct (IHc (Z.max start (Z.abs a))). split; [lia|]. intros l [<-|]; [lia|auto].
Qed.

(** * Sorting *)

Definition before (l m : literal) : bool :=
  let (v, w) := (Z.abs l, Z.abs m) in (v <? w) || ((v =? w) && (l <? m)).

Fixpoint merge_onto (c : clause) : clause -> clause -> clause :=
  match c with
  | [] => fun d done => rev_append done d
  | l :: c' =>
      fix merge_rest d done :=
        match d with
        | [] => rev_append done c
        | m :: d' =>
            if l =? m then merge_onto c' d' (l :: done)
            else if before l m then merge_onto c' d (l :: done)
            else merge_rest d' (m :: done)
        end
  end.

Lemma in_merge_onto l c : forall d done, In l (merge_onto c d done) <-> In l c \/ In l d \/ In l done.
Proof.
  induction c; [intros; cbn; rewrite in_rev_append; tauto|].
  induction d as [|m d]; intros; cbn [merge_onto]; [rewrite in_rev_append; cbn; tauto|].
  destruct (Z.eqb_spec a m); [subst|destruct (before a m)];
    [rewrite IHc|rewrite IHc|rewrite IHd]; cbn; tauto.
Qed.

Fixpoint is_ascending (c : clause) : bool :=
  match c with l :: (m :: _) as rest => before l m && is_ascending rest | _ => true end.

(** The literals by ascending variable, each once. *)
Definition sorted (c : clause) : clause :=
  if is_ascending c then c else merge_all (fun l => [l]) (fun c d => merge_onto c d []) [] c.

Lemma satisfies_sorted a c : satisfies a (sorted c) = satisfies a c.
Proof.
  unfold sorted. destruct (is_ascending c); [reflexivity|].
  apply satisfies_same. intros l. apply (merge_all_spec _ _ _ (fun run c => In l run <-> In l c)); try easy.
  intros. rewrite in_merge_onto, in_app_iff. cbn. tauto.
Qed.

Definition same_set (c d : clause) : bool := equal (sorted c) (sorted d).

Lemma same_set_spec a c d : same_set c d = true -> satisfies a c = satisfies a d.
Proof. intros H%equal_spec. now rewrite <- satisfies_sorted, H, satisfies_sorted. Qed.

Fixpoint has_opposite_neighbours (c : clause) : bool :=
  match c with
  | l :: (m :: _) as rest => (l =? - m) || has_opposite_neighbours rest
  | _ => false
  end.

Definition is_tautology (c : clause) : bool := has_opposite_neighbours (sorted c).

Lemma tautology_satisfied a c : is_tautology c = true -> nonzero (sorted c) = true -> satisfies a c = true.
Proof.
  unfold is_tautology. rewrite <- satisfies_sorted. induction (sorted c) as [|l [|m rest] IH]; try easy.
  intros [->%Z.eqb_eq|later]%orb_prop valid.
  - cbn [satisfies existsb]. rewrite value_opp; [now destruct (value a m)|]. apply (nonzero_spec _ _ valid). cbn. auto.
  - apply andb_prop in valid. apply orb_true_iff. right. now apply IH.
Qed.

(** * Agreement *)

(** [a] and [b] give the variables up to [n] the same values. *)
Definition agree (n : Z) (a b : assignment) : Prop := forall v, v <= n -> a v = b v.

Lemma agree_value n a b l : agree n a b -> Z.abs l <= n -> value a l = value b l.
Proof. intros H bound. unfold value. now rewrite !H by lia. Qed.

Lemma agree_satisfies n a b c : agree n a b -> (forall l, In l c -> Z.abs l <= n) -> satisfies a c = satisfies b c.
Proof. intros H. induction c; cbn; intros; [|f_equal]; eauto using agree_value. Qed.
