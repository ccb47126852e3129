(** List functions that need no stack, since a clause may have millions of literals. *)

From Maxcert Require Export Result.

Section Lists.
  Context {A B : Type}.

  Fixpoint map_onto (f : A -> B) (xs : list A) (rest : list B) : list B :=
    match xs with [] => rest | x :: xs => map_onto f xs (f x :: rest) end.

  Lemma map_onto_spec f xs : forall rest, map_onto f xs rest = rev (map f xs) ++ rest.
  Proof. induction xs; intros; cbn; [|rewrite IHxs, <- app_assoc]; reflexivity. Qed.

  Definition map' (f : A -> B) (xs : list A) : list B := rev_append (map_onto f xs []) [].

  Lemma map'_spec f xs : map' f xs = map f xs.
  Proof. unfold map'. now rewrite rev_append_rev, map_onto_spec, !app_nil_r, rev_involutive. Qed.

  Fixpoint filter_onto (f : A -> bool) (xs rest : list A) : list A :=
    match xs with [] => rest | x :: xs => filter_onto f xs (if f x then x :: rest else rest) end.

  Definition filter' (f : A -> bool) (xs : list A) : list A := rev_append (filter_onto f xs []) [].

  Lemma filter_onto_spec f xs : forall rest, filter_onto f xs rest = rev (filter f xs) ++ rest.
  Proof. induction xs; intros; cbn; [|rewrite IHxs; destruct (f _); cbn; rewrite <- ?app_assoc]; reflexivity. Qed.

  Lemma filter'_spec f xs : filter' f xs = filter f xs.
  Proof. unfold filter'. now rewrite rev_append_rev, filter_onto_spec, !app_nil_r, rev_involutive. Qed.

  Definition size (xs : list A) : Z := fold_left (fun n _ => n + 1) xs 0.

  (** For the proofs alone. *)
  Fixpoint sum (f : A -> Z) (xs : list A) : Z :=
    match xs with [] => 0 | x :: xs => f x + sum f xs end.

  Lemma sum_app f xs ys : sum f (xs ++ ys) = sum f xs + sum f ys.
  Proof. induction xs; cbn; lia. Qed.

  Lemma sum_rev f xs : sum f (rev xs) = sum f xs.
  Proof. induction xs; cbn; [|rewrite sum_app; cbn]; lia. Qed.

  Lemma sum_rev_append f xs ys : sum f (rev_append xs ys) = sum f xs + sum f ys.
  Proof. now rewrite rev_append_rev, sum_app, sum_rev. Qed.

  Lemma sum_le f g xs : (forall x, In x xs -> f x <= g x) -> sum f xs <= sum g xs.
  Proof.
    induction xs; cbn; intros H; [lia|]. apply Z.add_le_mono; auto.
  Qed.

  Lemma sum_ext f g xs : (forall x, In x xs -> f x = g x) -> sum f xs = sum g xs.
  Proof. induction xs; cbn; intros H; [|f_equal]; auto. Qed.

  Lemma sum_zero f xs : (forall x, In x xs -> f x = 0) -> sum f xs = 0.
  Proof. induction xs; cbn; intros H; [|rewrite H, IHxs]; auto. Qed.

  Lemma fold_left_keeps (P : B -> Prop) (step : B -> A -> B) xs :
    (forall s x, In x xs -> P s -> P (step s x)) -> forall s, P s -> P (fold_left step xs s).
  Proof. induction xs; cbn; auto 10. Qed.

  Lemma fold_left_sum (step : Z -> A -> Z) f xs :
    (forall total x, step total x = total + f x) -> forall start, fold_left step xs start = start + sum f xs.
  Proof. intros H. induction xs; intros; cbn; [|rewrite IHxs, H]; lia. Qed.

  Lemma in_rev_append (x : A) xs ys : In x (rev_append xs ys) <-> In x xs \/ In x ys.
  Proof. now rewrite rev_append_rev, in_app_iff, <- in_rev. Qed.
End Lists.

Lemma sum_map {A B} (f : B -> Z) (g : A -> B) xs : sum f (map g xs) = sum (fun x => f (g x)) xs.
Proof. induction xs; cbn; lia. Qed.

Fixpoint equal (xs ys : list Z) : bool :=
  match xs, ys with
  | [], [] => true
  | x :: xs, y :: ys => (x =? y) && equal xs ys
  | _, _ => false
  end.

Lemma equal_spec xs : forall ys, equal xs ys = true <-> xs = ys.
Proof.
  induction xs; destruct ys; cbn; try easy.
  rewrite andb_true_iff, Z.eqb_eq, IHxs. intuition congruence.
Qed.

(** Any function would do for the proofs. The numbers stand outside the loop, as OCaml builds them bit by bit. *)
Definition hash_factor := 1000003.
Definition hash_modulus := 1099511627689.
Definition hash (seed : Z) (xs : list Z) : Z := fold_left (fun h x => (h * hash_factor + x) mod hash_modulus) xs seed.

(** Runs a check on each element in turn. *)
Fixpoint fold_checked {S A} (step : S -> A -> result S) (xs : list A) (s : S) : result S :=
  match xs with [] => Ok s | x :: xs => let* s := step s x in fold_checked step xs s end.

Lemma fold_checked_keeps {S A} (P : S -> Prop) (step : S -> A -> result S) xs :
  (forall s x s', In x xs -> step s x = Ok s' -> P s -> P s') ->
  forall s s', fold_checked step xs s = Ok s' -> P s -> P s'.
Proof.
  induction xs; cbn; intros Hstep s s' H Hs; succeeded H; eauto 10.
Qed.
