(** The theorem: whatever the lines of a certificate are, a verdict is true of the formula. *)

From Maxcert Require Export Checker.

(** Calls [next] on each line, as main.ml does. *)
Fixpoint replay (c : checker) (lines : list line) : result verdict :=
  match lines with
  | [] => finish c
  | l :: lines => match next c l with Ok c => replay c lines | Rejected cause numbers => Rejected cause numbers end
  end.

Definition add_solution (given : list assignment) (l : line) : list assignment :=
  match l with VLine d | ListStep _ d => values d :: given | _ => given end.

Definition solutions_in (lines : list line) : list assignment := fold_left add_solution lines [].

Definition progress_holds (cx : context) (given : list assignment) (p : progress) : Prop :=
  match p with Steps _ st => invariant cx given st | Ended e => ending_holds (input cx) given e end.

Lemma advance_sound cx given p l p' :
  advance cx p l = Ok p' -> progress_holds cx given p -> progress_holds cx (add_solution given l) p'.
Proof.
  unfold advance, among_steps, in_range. intros H old. succeeded H; cbn [progress_holds ending_holds add_solution];
    eauto using classic_invariant, extended_invariant, linear_invariant, project_invariant, list_solution_invariant,
      o_line_sound, v_line_alone_sound, v_line_after_claim_sound.
Qed.

Lemma replay_sound lines v : forall c given, replay c lines = Ok v -> progress_holds (fixed c) given (reached c) ->
  claim (input (fixed c)) (fold_left add_solution lines given) v.
Proof.
  induction lines as [|l lines IH]; cbn [replay fold_left]; unfold finish, next; intros c given H valid.
  - succeeded H; [now apply partial_verdict_sound|exact valid].
  - destruct (advance _ _ _) eqn:step; [|discriminate]. apply (IH _ _ H), (advance_sound _ _ _ _ _ step valid).
Qed.

Theorem verdict_is_true : forall F declared top size checker lines v,
  start F declared top size = Ok checker ->
  replay checker lines = Ok v ->
  claim F (solutions_in lines) v.
Proof.
  unfold start. intros * started replayed. succeeded started.
  apply (replay_sound _ _ _ _ replayed). now apply load_invariant.
Qed.
