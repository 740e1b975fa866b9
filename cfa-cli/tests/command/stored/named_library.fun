let id = fn x => x; spare = fn y => y in
