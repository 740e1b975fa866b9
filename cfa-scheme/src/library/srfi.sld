;;; The SRFIs that need no macros of their own. `scheme.sld` says how these are written.

(define-library (srfi 1)
  (re-export (procedures srfi-1) (scheme cxr))
  (export append assoc assq assv caar cadr car cdar cddr cdr cons cons* filter fold-right for-each iota last-pair length
    list list-copy list-ref make-list map member memq memv null? pair? reverse set-car! set-cdr!))

(define-library (srfi 9) (export define-record-type))
(define-library (srfi 11) (export let-values let*-values))
(define-library (srfi 69) (re-export (procedures srfi-69)))
(define-library (srfi 95) (re-export (procedures srfi-95)))

(define-library (srfi 151)
  (re-export (procedures srfi-151))
  (export arithmetic-shift bitwise-and bitwise-ior bitwise-not bitwise-xor))

;; R7RS-large's names for two of them.
(define-library (scheme list) (re-export (srfi 1)))
(define-library (scheme bitwise) (re-export (srfi 151)))
