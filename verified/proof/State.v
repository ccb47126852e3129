(** What the checker keeps between steps, and the invariant that every rule keeps. *)

From Maxcert Require Export Store.

(** What no step changes. *)
Record context := {
  input : formula;
  (** The largest variable in a clause, and the larger of that and the header's count. *)
  used_variables : Z;
  variables : Z;
  top : option Z;
  table_size : Z;
  scratch : blank;
}.

(** The solutions of an enumeration so far. Each is kept as the clause that excludes it. *)
Record listing := {
  projected : list Z;
  blocked : table (list clause);
  listed_count : Z;
  listed_cost : option Z;
}.

Record state := {
  current : store;
  (** A variable above this one is fresh. *)
  named : Z;
  cutoff : option Z;
  enumeration : option listing;
}.

Definition with_store (st : state) (db : store) (ls : list literal) : state :=
  {| current := db; named := largest_variable (named st) ls; cutoff := cutoff st; enumeration := enumeration st |}.

Definition lower_bound (st : state) : Z :=
  match cutoff st with
  | None => empty_weight (current st)
  | Some u => if refuted (current st) then u else Z.min (empty_weight (current st)) u
  end.

Definition infeasible (st : state) : bool :=
  match cutoff st with None => refuted (current st) | Some _ => false end.

(** Some projected variable differs from [a]. *)
Definition blocking (a : assignment) (projection : list Z) : clause := map' (fun x => if a x then - x else x) projection.

Definition bucket_of {A} (t : table (list A)) (key : Z) : list A := match find t key with Some xs => xs | None => [] end.

Definition is_blocked (l : listing) (c : clause) : bool := existsb (equal c) (bucket_of (blocked l) (hash 0 c)).

(** The word of digits of a [v] line or a [list] step. *)
Record digits := { digit_count : Z; values : assignment }.

Definition solution_cost (cx : context) (needed : Z) (d : digits) : result Z :=
  require needed <=? digit_count d else "the solution has # digits, but there are # variables" [digit_count d; needed] in
  require is_solution (input cx) (values d) else "the solution falsifies a hard clause" [] in
  Ok (cost (input cx) (values d)).

Lemma solution_cost_spec cx needed d c : solution_cost cx needed d = Ok c ->
  is_solution (input cx) (values d) = true /\ cost (input cx) (values d) = c.
Proof. unfold solution_cost. intros H. now succeeded H. Qed.

Section Invariant.
  Variable cx : context.
  Notation F := (input cx).

  Definition unlisted (st : state) (s : assignment) : Prop :=
    forall l, enumeration st = Some l -> is_blocked l (blocking s (projected l)) = false.

  (** A solution that neither the cutoff nor the list has set aside. *)
  Definition remains (st : state) (s : assignment) : Prop :=
    is_solution F s = true /\ (forall u, cutoff st = Some u -> cost F s < u) /\ unlisted st s.

  (** Each such solution can be extended so that it satisfies all that is hard, and costs no more in the current
      formula than in the input. That holds whatever the fresh variables are, so one of them can be defined. *)
  Definition extends (st : state) : Prop :=
    forall s, remains st s ->
      exists a, forall b, agree (named st) a b -> agree (variables cx) s b /\ within b (cost F s) (current st).

  (** The solutions that the certificate has listed so far. *)
  Variable given : list assignment.

  Definition rows (l : listing) : list (list bool) := map (fun a => map a (projected l)) given.

  Record records_given (l : listing) : Prop := {
    projects_input : forall x, In x (projected l) -> 0 < x <= variables cx;
    given_counted : Z.of_nat (length given) = listed_count l;
    given_optimal : Forall (optimal F) given;
    rows_distinct : NoDup (rows l);
    rows_blocked : forall a, is_blocked l (blocking a (projected l)) = true <-> In (map a (projected l)) (rows l);
    cost_is_optimum :
      match listed_cost l with None => given = [] | Some c => exists a, optimal F a /\ cost F a = c end;
  }.

  Definition invariant (st : state) : Prop :=
    extends st /\ match enumeration st with Some l => records_given l | None => given = [] end.

  Lemma with_store_invariant st db ls :
    invariant st -> (forall a r, within a r (current st) -> within a r db) -> invariant (with_store st db ls).
  Proof.
    intros [old listed] step. split; [|exact listed]. intros s open. destruct (old s open) as [a extension].
    exists a. intros b same. destruct (extension b); [|now split; [|apply step]].
    intros v ?. apply same. pose proof (largest_variable_spec ls (named st)). cbn. lia.
  Qed.

  Lemma remains_within st s : invariant st -> remains st s -> exists a, within a (cost F s) (current st).
  Proof. intros [old _] [a extension]%old. exists a. now apply extension. Qed.

  Theorem lower_bound_sound st s : invariant st -> is_solution F s = true -> unlisted st s -> lower_bound st <= cost F s.
  Proof.
    intros valid solution open. pose proof (remains_within st s valid) as extension. unfold lower_bound, remains in *.
    destruct (cutoff st) as [u|]; [destruct (Z_lt_le_dec (cost F s) u); [|destruct (refuted _); lia]|].
    all: destruct extension as [a H]; [repeat split; (assumption || congruence)|].
    all: rewrite ?(not_refuted _ _ _ H); apply within_empty_weight in H; lia.
  Qed.

  Theorem infeasible_sound st s : invariant st -> infeasible st = true -> unlisted st s -> is_solution F s = false.
  Proof.
    unfold infeasible. intros valid H open. apply not_true_is_false. intros solution.
    destruct (cutoff st) eqn:none; [discriminate|].
    destruct (remains_within st s valid) as [a [_ ? _]]; [repeat split; (assumption || congruence)|congruence].
  Qed.
End Invariant.
