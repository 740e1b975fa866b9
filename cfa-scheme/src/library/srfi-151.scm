;;; SRFI 151, bitwise operations. `library.scm` says how these are written.

(returns number bitwise-eqv bitwise-nand bitwise-nor bitwise-andc1 bitwise-andc2 bitwise-orc1 bitwise-orc2 bit-count
  integer-length bitwise-if copy-bit bit-swap first-set-bit bit-field bit-field-clear bit-field-set bit-field-replace
  bit-field-replace-same bit-field-rotate bit-field-reverse list->bits vector->bits bits)
(returns boolean bit-set? any-bit-set? every-bit-set? bit-field-any? bit-field-every?)
(returns (list-of boolean) bits->list)
(returns (vector-of boolean) bits->vector)
(returns (lambda generator () boolean) make-bitwise-generator)
(define (bitwise-fold f first n) (fold f first (bits->list n)))
(define (bitwise-for-each f n) (do-maybe (call f boolean)))
(define (bitwise-unfold stop f next seed) (begin (unfold stop f next seed) number))
