(** Sum, product, division and saturation of inequalities. Each keeps the normal form, with the terms by ascending
    variable. Only [meets] is proved of the results: an inequality that is out of order would be weaker, not wrong. *)

From Maxcert Require Export Inequality.

Definition unless_zero (k : Z) (l : literal) (ts : list term) : list term := if k =? 0 then ts else Term k l :: ts.

Fixpoint add_onto (ts : list term) : list term -> list term -> Z -> inequality :=
  match ts with
  | [] => fun us done degree => AtLeast (rev_append done us) degree
  | t :: ts' =>
      fix add_rest us done degree :=
        match us with
        | [] => AtLeast (rev_append done ts) degree
        | u :: us' =>
            let 'Term k l := t in
            let 'Term j m := u in
            if Z.abs l <? Z.abs m then add_onto ts' us (t :: done) degree
            else if Z.abs m <? Z.abs l then add_rest us' (u :: done) degree
            else if l =? m then add_onto ts' us' (Term (k + j) l :: done) degree
            else if j <? k then add_onto ts' us' (Term (k - j) l :: done) (degree - j)
            else add_onto ts' us' (unless_zero (j - k) m done) (degree - k)
        end
  end.

Definition add (i j : inequality) : inequality := add_onto (terms i) (terms j) [] (degree i + degree j).

Definition trivial : inequality := AtLeast [] 0.

Definition add_all : list inequality -> inequality := merge_all (fun i => i) add trivial.

Definition normal_form (ts : list term) (k : Z) : inequality :=
  let i := merge_all (fun t => AtLeast (unless_zero (coefficient t) (lit t) []) 0) add trivial ts in
  AtLeast (terms i) (degree i + k).

Definition of_clause (c : clause) : inequality :=
  let c := sorted c in
  let ts := map' (Term 1) c in
  if has_opposite_neighbours c then normal_form ts 1 else AtLeast ts 1.

Definition map_coefficients (f : Z -> Z) (ts : list term) : list term := map' (fun t => Term (f (coefficient t)) (lit t)) ts.

Definition multiply (k : Z) (i : inequality) : inequality := AtLeast (map_coefficients (Z.mul k) (terms i)) (k * degree i).

Definition divide_up (k n : Z) : Z := (n + k - 1) / k.

Definition divide (k : Z) (i : inequality) : inequality :=
  AtLeast (map_coefficients (divide_up k) (terms i)) (divide_up k (degree i)).

Definition saturate (i : inequality) : inequality :=
  if degree i <=? 0 then AtLeast [] (degree i)
  else if forallb (fun t => coefficient t <=? degree i) (terms i) then i
  else AtLeast (map_coefficients (Z.min (degree i)) (terms i)) (degree i).

Section Sound.
  Variable a : assignment.
  Notation total := (sum (term_value a)).

  (** The left side less the degree is [e], and no coefficient is negative. *)
  Definition exceeds (i : inequality) (e : Z) : Prop := nonnegative (terms i) /\ total (terms i) - degree i = e.

  Lemma unless_zero_spec k l ts : 0 <= k -> nonnegative ts ->
    nonnegative (unless_zero k l ts) /\ total (unless_zero k l ts) = term_value a (Term k l) + total ts.
  Proof.
    unfold unless_zero. destruct (Z.eqb_spec k 0) as [->|]; split; try easy; [|now constructor].
    unfold term_value. cbn. now destruct (value a l).
  Qed.

  Lemma add_onto_spec ts : nonnegative ts -> forall us, nonnegative us -> forall done k e, nonnegative done ->
    total ts + total us + total done - k = e -> exceeds (add_onto ts us done k) e.
  Proof.
    assert (joined : forall done rest k e, nonnegative done -> nonnegative rest ->
      total done + total rest - k = e -> exceeds (AtLeast (rev_append done rest) k) e).
    { split; cbn; [rewrite rev_append_rev; apply Forall_app; auto using Forall_rev|now rewrite sum_rev_append]. }
    induction 1 as [|[k l] ts first rest IHts]; [intros; apply joined; cbn in *; (assumption || lia)|].
    induction 1 as [|[j m] us second others IHus]; intros done degree e positive <-.
    { apply joined; [assumption|now constructor|cbn; lia]. }
    cbn [add_onto coefficient lit] in *.
    destruct (Z.ltb_spec (Z.abs l) (Z.abs m)); [apply IHts; (now constructor) || (cbn; lia)|].
    destruct (Z.ltb_spec (Z.abs m) (Z.abs l)); [apply IHus; (now constructor) || (cbn; lia)|].
    destruct (Z.eqb_spec l m) as [<-|]; [|assert (m = - l /\ l <> 0) as [-> literal] by lia; destruct (Z.ltb_spec j k)].
    3: destruct (unless_zero_spec (j - k) (- l) done) as [? same]; [lia|assumption|].
    all: apply IHts; try assumption; try (constructor; [cbn; lia|assumption]); rewrite ?same; cbn [sum].
    all: unfold term_value; cbn [coefficient lit]; rewrite ?value_opp by assumption; destruct (value a l); cbn [negb]; lia.
  Qed.

  Lemma add_exceeds i j e f : exceeds i e -> exceeds j f -> exceeds (add i j) (e + f).
  Proof. intros [] []. apply add_onto_spec; try assumption; [constructor|cbn; lia]. Qed.

  Lemma add_all_meets summands : Forall (meets a) summands -> meets a (add_all summands).
  Proof.
    apply (merge_all_spec _ _ _ (fun i summands => Forall (meets a) summands -> meets a i)).
    - now split; [constructor|].
    - intros i. apply Forall_inv.
    - intros i j ? ? left right [[]%left []%right]%Forall_app.
      edestruct (add_exceeds i j); [now split..|]. split; [assumption|lia].
  Qed.

  Lemma normal_form_meets ts k : nonnegative ts -> k <= total ts -> meets a (normal_form ts k).
  Proof.
    intros positive met. unfold normal_form. set (i := merge_all _ _ _ _).
    enough (exceeds i (total ts)) as [] by (split; cbn; [assumption|lia]). revert positive.
    apply (merge_all_spec _ _ _ (fun i ts => nonnegative ts -> exceeds i (total ts))).
    - now split.
    - intros [j l] ?%Forall_inv. destruct (unless_zero_spec j l []); [assumption|constructor|].
      split; cbn -[unless_zero] in *; [assumption|lia].
    - intros * left right [?%left ?%right]%Forall_app. rewrite sum_app. now apply add_exceeds.
  Qed.

  Lemma of_clause_meets c : satisfies a c = true -> meets a (of_clause c).
  Proof.
    unfold of_clause. rewrite <- satisfies_sorted, map'_spec. generalize (sorted c). clear. intros c satisfied.
    assert (positive : forall c, nonnegative (map (Term 1) c)) by (intros; apply Forall_map, Forall_forall; easy).
    assert (1 <= total (map (Term 1) c)).
    { induction c as [|l c IH]; [easy|]. pose proof (sum_nonnegative a _ (positive c)).
      cbn [map sum]. unfold term_value at 1. cbn [satisfies existsb coefficient lit] in *.
      destruct (value a l); [|apply IH in satisfied]; lia. }
    destruct (has_opposite_neighbours c); [now apply normal_form_meets|split; cbn [terms degree]; auto].
  Qed.

  (** [related] is to hold between the old left side and the new one, and is shown term by term. *)
  Lemma map_coefficients_spec f (related : Z -> Z -> Prop) ts :
    nonnegative ts -> (forall k, 0 <= k -> 0 <= f k) -> related 0 0 ->
    (forall k old new, 0 <= k -> 0 <= old -> related old new -> related (k + old) (f k + new)) ->
    nonnegative (map_coefficients f ts) /\ related (total ts) (total (map_coefficients f ts)).
  Proof.
    unfold map_coefficients. rewrite map'_spec. intros positive sign zero step.
    induction positive as [|t ts ? ? []]; [now split; [constructor|]|]. split; [constructor; cbn; auto|].
    cbn [map sum]. unfold term_value at 1 3. cbn [coefficient lit]. destruct (value _ _); auto using sum_nonnegative.
  Qed.

  Lemma multiply_meets k i : 0 < k -> meets a i -> meets a (multiply k i).
  Proof.
    intros ? []. destruct (map_coefficients_spec (Z.mul k) (fun old new => new = k * old) (terms i)); try easy; try nia.
    split; cbn [multiply terms degree]; [assumption|nia].
  Qed.

  Lemma divide_meets k i : 0 < k -> meets a i -> meets a (divide k i).
  Proof.
    intros ? []. assert (up : forall n, n <= k * divide_up k n < n + k).
    { intros. unfold divide_up. pose proof (Z.div_mod (n + k - 1) k). pose proof (Z.mod_pos_bound (n + k - 1) k). lia. }
    destruct (map_coefficients_spec (divide_up k) (fun old new => old <= k * new) (terms i));
      [assumption|intros n; specialize (up n); nia|lia|intros n; specialize (up n); nia|].
    split; cbn [divide terms degree]; [assumption|specialize (up (degree i)); nia].
  Qed.

  Lemma saturate_meets i : meets a i -> meets a (saturate i).
  Proof.
    unfold saturate. intros []. destruct (Z.leb_spec (degree i) 0); [now split; [constructor|]|].
    destruct (forallb _ _); [now split|].
    destruct (map_coefficients_spec (Z.min (degree i)) (fun old new => Z.min (degree i) old <= new) (terms i));
      try easy; try lia.
    split; [assumption|]. etransitivity; [|eassumption]. now apply Z.min_glb.
  Qed.
End Sound.
