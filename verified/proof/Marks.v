(** Sets of integers for the use of one step. Each starts from the same blank table, so none is allocated. *)

From Maxcert Require Export Table.

Definition marks := table unit.

Definition marked (m : marks) (x : Z) : bool := match find m x with Some _ => true | None => false end.

Definition mark (m : marks) (x : Z) : marks := set m x (Some tt).

Lemma marked_mark m x y : marked (mark m x) y = (x =? y) || marked m y.
Proof. unfold marked, mark. rewrite find_set. now destruct (x =? y). Qed.

Record blank := { no_marks :> marks; nothing_marked : forall x, marked no_marks x = false }.

Definition make_blank (buckets : Z) : blank.
Proof. exists (empty buckets). intros. unfold marked. now rewrite find_empty. Defined.

Definition mark_all (m : marks) (xs : list Z) : marks := fold_left mark xs m.

(** The first element that is marked or repeats an earlier one. *)
Fixpoint repeated (m : marks) (xs : list Z) : option Z :=
  match xs with [] => None | x :: xs => if marked m x then Some x else repeated (mark m x) xs end.

Lemma none_repeated xs : forall m, repeated m xs = None -> NoDup xs /\ forall x, In x xs -> marked m x = false.
Proof.
  induction xs; cbn; intros m H; [split; [constructor|easy]|].
  destruct (marked m a) eqn:fresh; [discriminate|]. destruct (IHxs _ H) as [distinct unmarked].
  setoid_rewrite marked_mark in unmarked. split.
  - constructor; [|assumption]. intros again%unmarked. now rewrite Z.eqb_refl in again.
  - intros x [<-|later%unmarked]; [assumption|now apply orb_false_elim in later].
Qed.

Fixpoint unmarked_onto (m : marks) (xs rest : list Z) : list Z :=
  match xs with
  | [] => rest
  | x :: xs => if marked m x then unmarked_onto m xs rest else unmarked_onto (mark m x) xs (x :: rest)
  end.

(** The elements that are not marked, each at its first place. *)
Definition unmarked (m : marks) (xs : list Z) : list Z := rev_append (unmarked_onto m xs []) [].

Lemma unmarked_incl m xs : incl (unmarked m xs) xs.
Proof.
  enough (H : forall x m rest, In x (unmarked_onto m xs rest) -> In x xs \/ In x rest).
  { intros x [[|[]]%H|[]]%in_rev_append. assumption. }
  induction xs; cbn; intros x m' rest H; [auto|].
  destruct (marked m' a); apply IHxs in H; cbn in H; tauto.
Qed.
