; Only an interpolant that relates x and y exists.
(declare-const x Int)
(declare-const y Int)
(declare-const k Int)
(get-interpolant (< x k y) (< y x))
