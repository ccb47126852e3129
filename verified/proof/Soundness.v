(** The theorem: whatever the lines of a certificate are, a verdict is true of the formula. *)

From Maxcert Require Export Checker.

Definition progress_holds (cx : context) (p : progress) : Prop :=
  match p with Steps _ st => invariant cx st | Ended e => ending_holds (input cx) e end.

Lemma advance_sound cx p l p' : advance cx p l = Ok p' -> progress_holds cx p -> progress_holds cx p'.
Proof.
  unfold advance, among_steps, in_range. intros H old. succeeded H; cbn [progress_holds ending_holds] in *;
    eauto using classic_invariant, extended_invariant, linear_invariant, project_invariant, list_solution_invariant,
      o_line_sound, v_line_alone_sound, v_line_after_claim_sound.
Qed.

Theorem verdict_is_true : forall F declared top size lines first last v,
  start F declared top size = Ok first ->
  fold_checked next lines first = Ok last ->
  finish last = Ok v ->
  claim F v.
Proof.
  intros * started replayed finished.
  assert (input (fixed last) = F /\ progress_holds (fixed last) (reached last)) as [<- valid].
  { apply (fold_checked_keeps (fun c => input (fixed c) = F /\ progress_holds (fixed c) (reached c))) in replayed.
    - assumption.
    - unfold next. intros c l c' _ H []. succeeded H. eauto using advance_sound.
    - unfold start in started. succeeded started. split; [reflexivity|now apply load_invariant]. }
  unfold finish in finished. succeeded finished; [now apply partial_verdict_sound|exact valid].
Qed.
