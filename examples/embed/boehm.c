/* Counts the last digits of squares in a tree, on Boehm's collector. conservative.c is its port. */
#include <gc.h>
#include <stdio.h>
#include <string.h>

enum { WORD_SIZE = 16, NUMBERS = 200000 };

typedef struct node {
    struct node *children[2];
    char *word;
    long count;
} node;

static node *words;

static char *spell(long number) {
    char *word = GC_MALLOC_ATOMIC(WORD_SIZE);
    snprintf(word, WORD_SIZE, "%ld", number);
    return word;
}

/* A new tree, which shares all but one path with the old. */
static node *counted(const node *tree, char *word) {
    node *copy = GC_MALLOC(sizeof *copy);
    *copy = tree ? *tree : (node){.word = word};
    int order = strcmp(word, copy->word);
    if (order == 0) {
        copy->count++;
    } else {
        copy->children[order > 0] = counted(copy->children[order > 0], word);
    }
    return copy;
}

static void print(const node *tree) {
    if (tree) {
        print(tree->children[0]);
        printf("%s: %ld\n", tree->word, tree->count);
        print(tree->children[1]);
    }
}

int main(void) {
    GC_INIT();
    for (long number = 0; number < NUMBERS; number++) {
        words = counted(words, spell(number * number % 10));
    }
    print(words);
    return 0;
}
