;; SRFI 151: exact integers as strings of bits, in two's complement.

(define bitwise-and %bitwise-and)
(define bitwise-ior %bitwise-ior)
(define bitwise-xor %bitwise-xor)
(define arithmetic-shift %arithmetic-shift)
(define bit-count %bit-count)
(define integer-length %integer-length)

(define (bitwise-not bits)
  (if (exact-integer? bits) (- -1 bits) (%expected 'bitwise-not "an exact integer" bits)))

(define (bitwise-eqv . operands)
  (srfi-1:fold (lambda (left right) (bitwise-not (bitwise-xor left right))) -1 operands))

(define (bitwise-nand left right) (bitwise-not (bitwise-and left right)))
(define (bitwise-nor left right) (bitwise-not (bitwise-ior left right)))
(define (bitwise-andc1 left right) (bitwise-and (bitwise-not left) right))
(define (bitwise-andc2 left right) (bitwise-and left (bitwise-not right)))
(define (bitwise-orc1 left right) (bitwise-ior (bitwise-not left) right))
(define (bitwise-orc2 left right) (bitwise-ior left (bitwise-not right)))

(define (bitwise-if mask ones zeros) (bitwise-ior (bitwise-and mask ones) (bitwise-andc1 mask zeros)))

(define (bit-set? index bits) (odd? (arithmetic-shift bits (- (srfi-1:%need-count 'bit-set? index)))))

(define (copy-bit index bits on?) (bit-field-replace bits (if on? 1 0) index (+ index 1)))

(define (bit-swap first second bits)
  (copy-bit first (copy-bit second bits (bit-set? first bits)) (bit-set? second bits)))

(define (any-bit-set? mask bits) (not (zero? (bitwise-and mask bits))))

(define (every-bit-set? mask bits) (= mask (bitwise-and mask bits)))

(define (first-set-bit bits) (if (eqv? bits 0) -1 (integer-length (- (bitwise-and bits (- bits)) 1))))

(define (%mask start end)
  (unless (and (exact-integer? start) (exact-integer? end) (<= 0 start end))
    (%expected 'bit-field "a start and an end in order" (list start end)))
  (- (arithmetic-shift 1 end) (arithmetic-shift 1 start)))

(define (bit-field bits start end) (arithmetic-shift (bitwise-and bits (%mask start end)) (- start)))
(define (bit-field-any? bits start end) (any-bit-set? (%mask start end) bits))
(define (bit-field-every? bits start end) (every-bit-set? (%mask start end) bits))
(define (bit-field-clear bits start end) (bitwise-andc2 bits (%mask start end)))
(define (bit-field-set bits start end) (bitwise-ior bits (%mask start end)))

(define (bit-field-replace bits field start end)
  (bit-field-replace-same bits (arithmetic-shift field start) start end))

(define (bit-field-replace-same bits source start end) (bitwise-if (%mask start end) source bits))

(define (bit-field-rotate bits count start end)
  (let* ((field (bit-field bits start end))
         (width (- end start))
         (count (if (= width 0) 0 (modulo count width))))
    (bit-field-replace
     bits (bitwise-ior (arithmetic-shift field count) (arithmetic-shift field (- count width))) start end)))

(define (bit-field-reverse bits start end)
  (let ((field (bits->list (bit-field bits start end) (- end start))))
    (bit-field-replace bits (list->bits (reverse field)) start end)))

;; These two halve their input, since a shift for each bit would take quadratic time.
(define (bits->list bits . optional)
  (let spread ((bits bits)
               (count (if (null? optional)
                          (integer-length bits)
                          (srfi-1:%need-count 'bits->list (%optional 'bits->list optional))))
               (higher '()))
    (case count
      ((0) higher)
      ((1) (cons (odd? bits) higher))
      (else (let ((half (quotient count 2)))
              (spread (bit-field bits 0 half) half
                      (spread (arithmetic-shift bits (- half)) (- count half) higher)))))))

(define (list->bits flags)
  (let gather ((flags flags) (count (length flags)))
    (case count
      ((0) 0)
      ((1) (if (car flags) 1 0))
      (else (let ((half (quotient count 2)))
              (+ (gather flags half)
                 (arithmetic-shift (gather (list-tail flags half) (- count half)) half)))))))

(define (bits->vector bits . count) (list->vector (apply bits->list bits count)))
(define (vector->bits flags) (list->bits (vector->list flags)))
(define (bits . flags) (list->bits flags))
(define (bitwise-fold combine result bits) (srfi-1:fold combine result (bits->list bits)))
(define (bitwise-for-each visit bits) (for-each visit (bits->list bits)))
(define (bitwise-unfold stop? flag next seed) (list->bits (srfi-1:unfold stop? flag next seed)))

(define (make-bitwise-generator bits)
  (lambda ()
    (let ((flag (odd? bits)))
      (set! bits (arithmetic-shift bits -1))
      flag)))
