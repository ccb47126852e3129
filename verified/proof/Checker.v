(** The checker: [start] on the formula, [next] on each line of the certificate, and [finish]. *)

From Maxcert Require Export Classic Ending Enumeration Extended Linear Start.

Inductive line :=
| ExtendedVersion
| LinearVersion
| ClassicStep (s : classic_step)
| ExtendedStep (s : extended_step)
| LinearStep (s : linear_step)
| ProjectStep (xs : list Z)
| ListStep (n : Z) (d : digits)
| OLine (w : weight)
| VLine (d : digits).

Inductive format :=
(** No line has come yet. *)
| Undecided
| ClassicFormat (ix : index)
| ExtendedFormat
| LinearFormat.

Inductive progress := Steps (f : format) (st : state) | Ended (e : ending).

Record checker := { fixed : context; reached : progress }.

Definition max_number := 2 ^ 64 - 1.

Definition in_range (f : format) (st : state) : result progress :=
  require empty_weight (current st) <=? max_weight else "the lower bound is not below 2^128" [] in
  require last_number (current st) <=? max_number else "a clause number is not below 2^64" [] in
  Ok (Steps f st).

Definition among_steps (cx : context) (f : format) (st : state) (l : line) : result progress :=
  match l, f with
  | OLine w, _ => let* e := o_line st w in Ok (Ended e)
  | VLine d, _ => let* v := v_line_alone cx st d in Ok (Ended (Concluded v))
  | ClassicStep s, Undecided =>
      let* (st, ix) := classic cx st (enter_above (current st) 0 (empty (table_size cx))) s in
      in_range (ClassicFormat ix) st
  | ClassicStep s, ClassicFormat ix => let* (st, ix) := classic cx st ix s in in_range (ClassicFormat ix) st
  | ExtendedStep s, (ExtendedFormat | LinearFormat) => let* st := extended cx st s in in_range f st
  | LinearStep s, LinearFormat => let* st := linear cx st s in in_range f st
  | ProjectStep xs, ExtendedFormat => let* st := project cx st xs in in_range f st
  | ListStep n d, ExtendedFormat => let* st := list_solution cx st n d in in_range f st
  | ExtendedVersion, Undecided => Ok (Steps ExtendedFormat st)
  | LinearVersion, Undecided => Ok (Steps LinearFormat st)
  | (ExtendedVersion | LinearVersion), _ => Rejected "the version line must come first" []
  | _, _ => Rejected "the step belongs to another format" []
  end.

Definition advance (cx : context) (p : progress) (l : line) : result progress :=
  match p, l with
  | Steps f st, _ => among_steps cx f st l
  | Ended (Claimed c), VLine d => let* v := v_line_after_claim cx c d in Ok (Ended (Concluded v))
  | Ended (Claimed _), _ => Rejected "only a `v` line may follow the `o` line" []
  | Ended (Concluded _), _ => Rejected "nothing may follow the `v` line, `o h`, or the `o` line of an enumeration" []
  end.

(** [declared] and [top] are from the header, and [size] is the number of buckets in each table. They decide which
    certificates pass and how fast, and the theorem holds for any values. *)
Definition start (F : formula) (declared : Z) (top : option Z) (size : Z) : result checker :=
  let cx := make_context F declared top size in
  let* st := load cx in Ok {| fixed := cx; reached := Steps Undecided st |}.

Definition next (c : checker) (l : line) : result checker :=
  let* p := advance (fixed c) (reached c) l in Ok {| fixed := fixed c; reached := p |}.

Definition finish (c : checker) : result verdict :=
  match reached c with
  | Steps _ st => Ok (partial_verdict st)
  | Ended (Claimed _) => Rejected "the optimum is claimed, but no solution is given" []
  | Ended (Concluded v) => Ok v
  end.
