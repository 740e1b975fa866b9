(define-library (shop cart)
  (export empty add checkout)
  (import (scheme base))
  (cond-expand
    (r7rs (import (only (srfi 1) fold)))
    (else (import (only (srfi :1) fold))))
  (include "cart.scm"))
