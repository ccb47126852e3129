(** A hash table with integer keys, on Coq's primitive arrays. No other file uses an axiom.

    A table is a value: [set] gives a new one, and the old one stays as it was. *)

From Coq Require Import Uint63 PArray.
From Maxcert Require Export Lists.
Local Open Scope Z_scope.

Inductive bucket (A : Type) := Nil | Cons (key : Z) (x : A) (rest : bucket A).
Arguments Nil {A}.
Arguments Cons {A}.

Record table (A : Type) := {
  buckets : array (bucket A);
  count : int;
  count_is_length : PArray.length buckets = count;
  count_is_positive : (0 <? count)%uint63 = true;
}.
Arguments buckets {A}.
Arguments count {A}.

(** Spreads the keys well if the count is a power of two. The test makes it safe for any count. *)
Definition slot (count : int) (key : Z) : int :=
  (let k := of_Z key in
   let i := (k + k >> 21 + k >> 42) land (count - 1) in
   if i <? count then i else 0)%uint63.

Section Table.
  Context {A : Type}.

  Fixpoint search (key : Z) (b : bucket A) : option A :=
    match b with
    | Nil => None
    | Cons k x rest => if k =? key then Some x else search key rest
    end.

  Fixpoint without (key : Z) (b : bucket A) : bucket A :=
    match b with
    | Nil => Nil
    | Cons k x rest => if k =? key then without key rest else Cons k x (without key rest)
    end.

  Definition find (t : table A) (key : Z) : option A :=
    search key (get (buckets t) (slot (count t) key)).

  (** [None] takes the key out. *)
  Definition set (t : table A) (key : Z) (x : option A) : table A.
  Proof.
    refine (let i := slot (count t) key in
            let rest := without key (get (buckets t) i) in
            {| buckets := PArray.set (buckets t) i (match x with Some x => Cons key x rest | None => rest end);
               count := count t;
               count_is_positive := count_is_positive A t |}).
    rewrite length_set. apply count_is_length.
  Defined.

  Definition usable (n : int) : int := if ((0 <? n) && (n <=? max_length))%uint63 then n else 1%uint63.

  Lemma usable_spec n : (0 <? usable n)%uint63 = true /\ (usable n <=? max_length)%uint63 = true.
  Proof. unfold usable. destruct (_ && _) eqn:H; [now apply andb_prop|now split]. Qed.

  Definition empty (buckets : Z) : table A.
  Proof.
    refine (let n := usable (of_Z buckets) in
            {| buckets := make n Nil; count := n; count_is_positive := proj1 (usable_spec _) |}).
    rewrite length_make. unfold n. now rewrite (proj2 (usable_spec _)).
  Defined.

  Lemma find_empty n key : find (empty n) key = None.
  Proof. unfold find, empty. cbn [buckets]. now rewrite get_make. Qed.

  Lemma search_without key k b : search k (without key b) = if key =? k then None else search k b.
  Proof.
    induction b; cbn; [now destruct (key =? k)|].
    destruct (Z.eqb_spec key0 key); cbn; rewrite IHb;
      destruct (Z.eqb_spec key k), (Z.eqb_spec key0 k); congruence.
  Qed.

  Lemma find_set t key x k : find (set t key x) k = if key =? k then x else find t k.
  Proof.
    unfold find, set. cbn [buckets count].
    destruct (slot (count t) key =? slot (count t) k)%uint63 eqn:same.
    - apply eqb_correct in same. rewrite <- same, get_set_same.
      + destruct x; cbn [search]; rewrite search_without; now destruct (key =? k).
      + rewrite count_is_length. unfold slot.
        destruct (_ land _ <? _)%uint63 eqn:inside; [exact inside|apply count_is_positive].
    - rewrite get_set_other.
      + destruct (Z.eqb_spec key k); [subst; rewrite Uint63.eqb_refl in same; discriminate|reflexivity].
      + intros H. now rewrite H, Uint63.eqb_refl in same.
  Qed.
End Table.

Global Opaque find set empty.
