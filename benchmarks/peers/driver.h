// What every driver shares. A driver takes its settings as NAME=VALUE arguments. It prints the seconds that its
// simulation took, without start-up or output, and then its answer as rows of numbers.
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static inline const char *text_setting(char **argv, const char *name) {
  size_t length = strlen(name);
  for (char **argument = argv + 1; *argument; argument++) {
    if (strncmp(*argument, name, length) == 0 && (*argument)[length] == '=') {
      return *argument + length + 1;
    }
  }
  fprintf(stderr, "%s needs the argument %s=VALUE.\n", argv[0], name);
  exit(2);
}

static inline double setting(char **argv, const char *name) { return atof(text_setting(argv, name)); }

static inline void *zeroed(size_t count, size_t size) {
  void *memory = calloc(count, size);
  if (!memory) {
    perror("calloc");
    exit(1);
  }
  return memory;
}

static inline double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

static inline void print_seconds_since(double start) { printf("%.9f\n", now() - start); }
