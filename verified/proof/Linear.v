(** The steps of the linear format: [budget], [threshold] and [linear]. *)

From Maxcert Require Export CuttingPlanes Fresh.

Inductive operation := Push (n : Z) | LiteralAxiom (l : literal) | Add | Multiply (k : Z) | Divide (k : Z) | Saturate.

Inductive linear_step :=
| Budget (n : Z) (u : Z) (ps : list Z)
| Threshold (n : Z) (y : literal) (k : Z) (ts : list term)
| Linear (n : Z) (operations : list operation).

Definition total_weight (ts : list term) : Z := fold_left (fun total t => total + coefficient t) ts 0.

Definition negated (ts : list term) : list term := map' (fun t => Term (coefficient t) (- lit t)) ts.

Lemma total_weight_spec ts : total_weight ts = sum coefficient ts.
Proof. unfold total_weight. now rewrite (fold_left_sum _ coefficient). Qed.

(** * budget *)

Definition soft_unit (db : store) (ts : list term) (n : Z) : result (list term) :=
  let* e := lookup db n in
  match e with
  | Clause (Soft w) (l :: rest) =>
      require forallb (Z.eqb l) rest else "clause number # has more than one literal" [n] in Ok (Term w l :: ts)
  | _ => Rejected "number # is not a soft clause with a literal" [n]
  end.

Definition budget (cx : context) (st : state) (u : Z) (ps : list Z) (db : store) : result state :=
  match repeated (scratch cx) ps with
  | Some n => Rejected "clause number # is a premise twice" [n]
  | None =>
      let* ts := fold_checked (soft_unit db) ps [] in
      Ok {| current := append db (Inequality (normal_form ts (total_weight ts + empty_weight db + 1 - u)));
            named := named st;
            cutoff := Some match cutoff st with Some earlier => Z.min earlier u | None => u end;
            enumeration := enumeration st |}
  end.

(** The weight of the false units is what the premises cost. *)
Lemma soft_units_spec a r db ps : within a r db -> forall ts ts', fold_checked (soft_unit db) ps ts = Ok ts' ->
  nonnegative ts -> nonnegative ts' /\
  sum coefficient ts' - sum (term_value a) ts' = sum coefficient ts - sum (term_value a) ts + sum (price_at a db) ps.
Proof.
  intros old. induction ps as [|n ps IH]; cbn [fold_checked sum]; intros ts ts' H positive.
  { succeeded H. split; [assumption|lia]. }
  destruct (soft_unit db ts n) eqn:unit; [|discriminate]. unfold soft_unit in unit.
  destruct (lookup db n) as [[[|w] [|l rest]|]|] eqn:found; try discriminate.
  destruct (forallb _ _) eqn:copies; [|discriminate]. injection unit as <-.
  destruct (IH _ _ H) as [? ->]; [constructor; [apply (lookup_allowed _ _ _ _ _ old found)|assumption]|].
  split; [assumption|]. unfold price_at at 2. rewrite (lookup_found _ _ _ found). cbn [price penalty weight_if_empty sum].
  rewrite (satisfies_same a (l :: rest) [l]).
  - unfold term_value at 1. cbn [satisfies existsb coefficient lit]. destruct (value a l); cbn [orb]; lia.
  - rewrite forallb_forall in copies. intros k. cbn. split; [intros [|?%copies]; lia|tauto].
Qed.

Lemma budget_invariant cx given st u ps db st' :
  budget cx st u ps db = Ok st' -> (forall a r, within a r (current st) -> within a r db) ->
  invariant cx given st -> invariant cx given st'.
Proof.
  unfold budget. intros H before [old listed].
  destruct (repeated _ ps) eqn:distinct; [discriminate|]. apply none_repeated in distinct as [distinct _].
  destruct (fold_checked _ _ _) as [ts|] eqn:units; [|discriminate]. injection H as <-. split; [|exact listed].
  intros s (solution & cheap & open). specialize (cheap _ eq_refl).
  destruct (old s) as [a extension].
  { repeat split; try assumption. intros earlier same. rewrite same in cheap. lia. }
  exists a. intros b [? bounded%before]%extension. split; [assumption|].
  destruct (soft_units_spec _ _ _ _ bounded _ _ units) as [? paid]; [constructor|].
  apply append_hard_within, normal_form_meets; try easy.
  pose proof (cost_bounded _ _ _ bounded _ distinct). rewrite total_weight_spec. cbn [sum] in paid.
  destruct (cutoff st); lia.
Qed.

(** * threshold *)

Definition threshold (st : state) (y : literal) (k : Z) (ts : list term) (db : store) : result state :=
  let* _ := require_fresh st y (map' lit ts) in
  require forallb (fun t => 0 <=? coefficient t) (Term k y :: ts) else "a coefficient cannot be negative" [] in
  let d := Z.max (total_weight ts - k + 1) 0 in
  let db := append db (Inequality (normal_form (Term k (- y) :: ts) k)) in
  let db := append db (Inequality (normal_form (Term d y :: negated ts) d)) in
  Ok (with_store st db [y]).

Lemma negated_spec a ts : (forall t, In t ts -> lit t <> 0) -> nonnegative ts ->
  nonnegative (negated ts) /\ sum (term_value a) (negated ts) = sum coefficient ts - sum (term_value a) ts.
Proof.
  unfold negated. rewrite map'_spec. intros literals positive. split; [now apply Forall_map|]. clear positive.
  induction ts as [|t ts IH]; [reflexivity|]. cbn [map sum]. rewrite IH by auto using in_cons.
  unfold term_value at 1 3. cbn [coefficient lit]. rewrite value_opp by auto using in_eq.
  destruct (value _ _); cbn [negb]; lia.
Qed.

Lemma threshold_invariant cx given st y k ts db st' :
  threshold st y k ts db = Ok st' -> (forall a r, within a r (current st) -> within a r db) ->
  invariant cx given st -> invariant cx given st'.
Proof.
  unfold threshold. rewrite map'_spec, total_weight_spec. intros H before.
  destruct (require_fresh _ _ _) eqn:is_fresh; [|discriminate]. pose proof (require_fresh_nonzero _ _ _ _ is_fresh) as literals.
  destruct (forallb _ _) eqn:signs; [|discriminate]. injection H as <-.
  assert (nonnegative (Term k y :: ts)) as [threshold positive]%Forall_cons_iff.
  { rewrite forallb_forall in signs. apply Forall_forall. intros t ?%signs. lia. }
  apply (definition_invariant _ _ _ _ _ _ (fun a => k <=? sum (term_value a) ts) _ is_fresh).
  - intros a b same. f_equal. apply sum_ext. intros t ?. unfold term_value. now rewrite same by now apply in_map.
  - intros a r defined old%before.
    destruct (negated_spec a ts) as [opposite complement]; [auto using in_cons, in_map|assumption|].
    pose proof (sum_nonnegative a _ positive). pose proof (sum_nonnegative a _ opposite). cbn [coefficient] in threshold.
    repeat apply append_hard_within; try easy; (apply normal_form_meets; [constructor; [cbn; lia|assumption]|]).
    all: cbn [sum]; unfold term_value at 1; cbn [coefficient lit]; rewrite ?value_opp, defined by auto using in_eq.
    all: destruct (Z.leb_spec k (sum (term_value a) ts)); cbn [negb]; lia.
Qed.

(** * linear *)

(** A sum waits on the stack as its summands. To add each at once to a long inequality would take quadratic time. *)
Record pending := Pending { summand_count : Z; summands : list inequality }.

Definition alone (i : inequality) : pending := Pending 1 [i].

Definition join (p q : pending) : pending :=
  Pending (summand_count p + summand_count q)
    (if summand_count p <? summand_count q then rev_append (summands p) (summands q)
     else rev_append (summands q) (summands p)).

Definition worked_out (p : pending) : inequality := add_all (summands p).

Definition operate (db : store) (stack : list pending) (o : operation) : result (list pending) :=
  match o, stack with
  | Push n, _ =>
      let* e := lookup db n in
      match e with
      | Inequality i => Ok (alone i :: stack)
      | Clause Hard c => Ok (alone (of_clause c) :: stack)
      | Clause (Soft _) _ => Rejected "clause number # is soft, so it need not hold" [n]
      end
  | LiteralAxiom l, _ => Ok (alone (AtLeast [Term 1 l] 0) :: stack)
  | Add, p :: q :: stack => Ok (join p q :: stack)
  | Multiply k, p :: stack =>
      require 0 <? k else "a factor must be positive" [] in Ok (alone (multiply k (worked_out p)) :: stack)
  | Divide k, p :: stack =>
      require 0 <? k else "a divisor must be positive" [] in Ok (alone (divide k (worked_out p)) :: stack)
  | Saturate, p :: stack => Ok (alone (saturate (worked_out p)) :: stack)
  | _, _ => Rejected "an operation has too few inequalities on the stack" []
  end.

Definition axiom_literals (operations : list operation) : list literal :=
  fold_left (fun ls o => match o with LiteralAxiom l => l :: ls | _ => ls end) operations [].

Definition combine_inequalities (st : state) (operations : list operation) (db : store) : result state :=
  let* stack := fold_checked (operate db) operations [] in
  match stack with
  | [p] => Ok (with_store st (append db (Inequality (worked_out p))) (axiom_literals operations))
  | _ => Rejected "the operations leave # inequalities on the stack, not one" [size stack]
  end.

Definition all_met (a : assignment) : list pending -> Prop := Forall (fun p => Forall (meets a) (summands p)).

Lemma operate_sound a r db stack o stack' :
  within a r db -> operate db stack o = Ok stack' -> all_met a stack -> all_met a stack'.
Proof.
  unfold operate, all_met, worked_out. intros old H met.
  succeeded H; rewrite ?Forall_cons_iff in met; (constructor; [cbn [alone join summands]|tauto]).
  all: try (constructor; [|constructor]).
  - eapply of_clause_meets, (lookup_allowed _ _ _ _ (Clause Hard _)); eassumption.
  - eapply (lookup_allowed _ _ _ _ (Inequality _)); eassumption.
  - assert (nonnegative [Term 1 l]) by now repeat constructor. split; [|apply sum_nonnegative]; assumption.
  - destruct (_ <? _); rewrite rev_append_rev; apply Forall_app; intuition auto using Forall_rev.
  - apply multiply_meets, add_all_meets; [lia|tauto].
  - apply divide_meets, add_all_meets; [lia|tauto].
  - apply saturate_meets, add_all_meets. tauto.
Qed.

Lemma combine_invariant cx given st operations db st' :
  combine_inequalities st operations db = Ok st' -> (forall a r, within a r (current st) -> within a r db) ->
  invariant cx given st -> invariant cx given st'.
Proof.
  unfold combine_inequalities. intros H before valid.
  destruct (fold_checked _ _ _) as [stack|] eqn:operated; succeeded H; [|discriminate].
  apply with_store_invariant; [assumption|]. intros a r old%before.
  apply (fold_checked_keeps (all_met a)) in operated; [|eauto using operate_sound|constructor].
  apply append_hard_within; [assumption|reflexivity|]. apply add_all_meets, (Forall_inv operated).
Qed.

Definition linear (cx : context) (st : state) (s : linear_step) : result state :=
  match s with
  | Budget n u ps => let* db := skip_to (current st) n in budget cx st u ps db
  | Threshold n y k ts => let* db := skip_to (current st) n in threshold st y k ts db
  | Linear n operations => let* db := skip_to (current st) n in combine_inequalities st operations db
  end.

Theorem linear_invariant cx given st s st' : linear cx st s = Ok st' -> invariant cx given st -> invariant cx given st'.
Proof.
  unfold linear. intros H. succeeded H; eauto using budget_invariant, threshold_invariant, combine_invariant, skip_to_within.
Qed.
