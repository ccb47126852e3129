(** Merges n things so that each takes part in log n merges, as a merge sort does. *)

From Maxcert Require Export Lists.

Section Merge.
  Context {Item Run : Type} (single : Item -> Run) (merge : Run -> Run -> Run) (none : Run).

  (** The run at place i, if there is one, comes from 2^i items. *)
  Fixpoint push (run : Run) (runs : list (option Run)) : list (option Run) :=
    match runs with
    | [] => [Some run]
    | None :: runs => Some run :: runs
    | Some earlier :: runs => None :: push (merge earlier run) runs
    end.

  Fixpoint collapse (runs : list (option Run)) (later : Run) : Run :=
    match runs with
    | [] => later
    | None :: runs => collapse runs later
    | Some run :: runs => collapse runs (merge run later)
    end.

  Fixpoint merge_after (runs : list (option Run)) (items : list Item) : Run :=
    match items with
    | [] => collapse runs none
    | [item] => collapse runs (single item)
    | item :: items => merge_after (push (single item) runs) items
    end.

  Definition merge_all : list Item -> Run := merge_after [].

  Variable stands_for : Run -> list Item -> Prop.
  Hypothesis none_spec : stands_for none [].
  Hypothesis single_spec : forall item, stands_for (single item) [item].
  Hypothesis merge_spec : forall r s xs ys, stands_for r xs -> stands_for s ys -> stands_for (merge r s) (xs ++ ys).

  Inductive cover : list (option Run) -> list Item -> Prop :=
  | cover_nil : cover [] []
  | cover_none runs xs : cover runs xs -> cover (None :: runs) xs
  | cover_some runs xs run ys : cover runs xs -> stands_for run ys -> cover (Some run :: runs) (xs ++ ys).

  Lemma push_covers runs xs : cover runs xs -> forall run ys, stands_for run ys -> cover (push run runs) (xs ++ ys).
  Proof. induction 1; intros; cbn [push]; rewrite <- ?app_assoc; auto using cover. Qed.

  Lemma collapse_spec runs xs :
    cover runs xs -> forall later ys, stands_for later ys -> stands_for (collapse runs later) (xs ++ ys).
  Proof. induction 1; intros; cbn [collapse]; rewrite <- ?app_assoc; auto. Qed.

  Lemma merge_all_spec items : stands_for (merge_all items) items.
  Proof.
    enough (H : forall runs xs, cover runs xs -> stands_for (merge_after runs items) (xs ++ items))
      by apply (H _ _ cover_nil).
    induction items as [|item [|next items] IH]; intros; [now apply collapse_spec..|].
    change (item :: ?rest) with ([item] ++ rest) at 2. rewrite app_assoc. now apply IH, push_covers.
  Qed.
End Merge.
