;; An order book, as a program to measure: `midden compare examples/orders.scm`.
;; Most of what it makes dies at once, the open orders live a while, and the catalogue lives on.
;; An argument sets the number of orders.

(define-record-type product (make-product name price) product?
  (name product-name)
  (price product-price))

(define-record-type order (make-order lines note) order?
  (lines order-lines)
  (note order-note))

(define seed 1)

(define (random-below bound)
  (set! seed (remainder (* seed 48271) 2147483647))
  (remainder seed bound))

(define catalogue
  (do ((products (make-vector 20000))
       (index 0 (+ index 1)))
      ((= index (vector-length products)) products)
    (vector-set! products index (make-product (number->string index) (+ 1 (random-below 100))))))

;; A line is a product and a quantity.
(define (random-lines count)
  (if (= count 0)
      '()
      (let ((item (vector-ref catalogue (random-below (vector-length catalogue)))))
        (cons (cons item (+ 1 (random-below 5))) (random-lines (- count 1))))))

(define (random-order)
  (make-order (random-lines (+ 1 (random-below 8))) (make-bytevector (random-below 200) 0)))

(define (order-total order)
  (apply + (map (lambda (line) (* (product-price (car line)) (cdr line))) (order-lines order))))

(define open-orders (make-vector 10000 #f))

;; Each new order takes the place of a random one, which is settled.
(define (trade count revenue)
  (if (= count 0)
      revenue
      (let* ((place (random-below (vector-length open-orders)))
             (settled (vector-ref open-orders place)))
        (vector-set! open-orders place (random-order))
        (trade (- count 1) (if settled (+ revenue (order-total settled)) revenue)))))

(define arguments (cdr (command-line)))

(display "revenue: ")
(display (trade (if (pair? arguments) (string->number (car arguments)) 100000) 0))
(newline)
