(** Writes the checker as OCaml. Each directive is trusted to mean what it replaces. *)

From Coq Require Import ExtrOcamlBasic ExtrOcamlZBigInt ExtrOcamlNativeString ExtrOCamlInt63 ExtrOCamlPArray.
From Maxcert Require Import Soundness.

Extract Inlined Constant Z.ltb => "Big_int_Z.lt_big_int".
Extract Inlined Constant Z.leb => "Big_int_Z.le_big_int".
Extract Inlined Constant Uint63.of_Z => "Uint63.of_z".
Extract Inlined Constant PArray.max_length => "Parray.max_length".

(** Coq 8.16 writes this type wrongly where it inlines it. *)
Extraction NoInline PArray.array.

Extraction "checker.ml" start next finish.

Redirect "assumptions" Print Assumptions verdict_is_true.
