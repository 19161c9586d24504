# address_limit.sh MIDDEN: under `ulimit -v`, a program that fits runs, and one that does not gets
# a clean out-of-memory error, after which its data is intact.
midden=$1
source "$(dirname "$0")/expect.sh"

limited() {
    (ulimit -v "$1" && shift && exec "$midden" "$@")
}

cat >grow.scm <<'END'
(define kept (list 1 2 3))
(define (grow list) (grow (cons (make-vector 100 0) list)))
(display (guard (condition (#t (apply + kept))) (grow '())))
END

for collector in $("$midden" collectors | cut -d' ' -f1); do
    expect 0 . limited 400000 stress binary-trees --scale=0.001 --gc="$collector"
    expect 3 "out of memory" limited 100000 stress window --gc="$collector"
    expect 3 "out of memory" limited 100000 stress window --gc="$collector" --heap=4G
    if [ "$collector" != nogc ]; then
        expect 0 "^6$" limited 400000 run --gc="$collector" grow.scm
    fi
done
expect 3 "out of memory" limited 100000 check
