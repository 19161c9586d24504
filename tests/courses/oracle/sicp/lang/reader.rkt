#lang s-exp syntax/module-reader
sicp
