; A version number of three characters, without a zero.
; Try: sepcert empty version.smt2 => nonempty
(declare-const version String)
(define-fun number () RegLan (re.+ (re.range "0" "9")))
(assert (str.in_re version (re.++ number (re.+ (re.++ (str.to_re ".") number)))))
(assert (not (str.contains version "0")))
(assert (= (str.len version) 3))
(check-sat)
(get-value (version))
