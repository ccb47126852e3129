(** What a verdict claims. Theorem [verdict_is_true] in Soundness.v says that each verdict's [claim] holds. *)

From Coq Require Export Bool ZArith List.
Export ListNotations.
Global Open Scope Z_scope.

(** Variables are 1, 2, ..., and -v is the negation of v. *)
Definition literal := Z.
Definition clause := list literal.
Inductive weight := Hard | Soft (w : Z).
Definition formula := list (weight * clause).
Definition assignment := Z -> bool.

Definition value (a : assignment) (l : literal) : bool :=
  if 0 <? l then a l else if l <? 0 then negb (a (- l)) else false.

Definition satisfies (a : assignment) (c : clause) : bool := existsb (value a) c.

(** A solution satisfies every hard clause. *)
Definition is_solution (F : formula) (a : assignment) : bool :=
  forallb (fun '(w, c) => match w with Hard => satisfies a c | Soft _ => true end) F.

(** The cost is the total weight of the soft clauses that are false. *)
Definition penalty (a : assignment) (w : weight) (c : clause) : Z :=
  match w with Hard => 0 | Soft w => if satisfies a c then 0 else w end.

Definition cost (F : formula) (a : assignment) : Z :=
  fold_left (fun total '(w, c) => total + penalty a w c) F 0.

Definition optimal (F : formula) (a : assignment) : Prop :=
  is_solution F a = true /\ forall b, is_solution F b = true -> cost F a <= cost F b.

Inductive verdict :=
| Optimum (optimum : Z)
| Unsatisfiable
| Bounds (lower : Z) (upper : option Z)
| Enumeration (complete : bool) (projection : list Z) (count : Z).

(** [given] has the solutions that the certificate spells out: its [v] line, or its [list] steps. *)
Definition claim (F : formula) (given : list assignment) (v : verdict) : Prop :=
  match v with
  | Optimum optimum => exists a, given = [a] /\ optimal F a /\ cost F a = optimum
  | Unsatisfiable => forall a, is_solution F a = false
  | Bounds lower upper =>
      (forall a, is_solution F a = true -> lower <= cost F a) /\
      (forall u, upper = Some u -> exists a, given = [a] /\ is_solution F a = true /\ cost F a = u)
  | Enumeration complete projection count =>
      let row (a : assignment) := map a projection in
      Z.of_nat (length given) = count /\ Forall (optimal F) given /\ NoDup (map row given) /\
      (complete = true -> forall a, optimal F a -> In (row a) (map row given))
  end.
