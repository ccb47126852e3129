(* Baker's persistent arrays: one version has the cells, and each other one differs from a neighbour in one cell. *)

type 'a t = 'a version ref
and 'a version = Cells of 'a array | Differs of int * 'a * 'a t

let max_length = 4194303
let make length x = ref (Cells (Array.make length x))

(* Hands the cells along [path], to the version that comes last in it. *)
let rec take_cells version path =
  match !version with
  | Differs (i, x, neighbour) -> take_cells neighbour ((version, i, x) :: path)
  | Cells cells as owned ->
    let hand_over owner (heir, i, x) =
      owner := Differs (i, cells.(i), heir);
      cells.(i) <- x;
      heir
    in
    List.fold_left hand_over version path := owned;
    cells

let[@inline] cells version = match !version with Cells cells -> cells | Differs _ -> take_cells version []

let[@inline] get version i = (cells version).(i)

let set version i x =
  let cells = cells version in
  let changed = ref !version in
  version := Differs (i, cells.(i), changed);
  cells.(i) <- x;
  changed
