// Threads for system calls that sleep. Giving a packet socket a ring, and closing one, each wait for an RCU grace
// period of 10 to 40 ms. Calls that wait side by side share one, and none of them holds up a frame.
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "addon.h"

enum { MAX_THREADS = 128, STACK_BYTES = 256 << 10 };

typedef struct Job {
  int (*work)(void *);
  void *argument;
  napi_threadsafe_function done;
  struct Job *next;
} Job;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t all_ended = PTHREAD_COND_INITIALIZER;
static Job *first, **last = &first;
static int threads;
static bool starting;

static void *run_jobs(void *unused);

// One thread starts at a time, and it starts the next. So whoever queues a thousand jobs pays for one thread.
static void add_thread(void) {
  if (!first || starting || threads == MAX_THREADS) return;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  starting = pthread_create(&(pthread_t){0}, &attributes, run_jobs, NULL) == 0;
  threads += starting;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  pthread_attr_destroy(&attributes);
}

// Called with the lock held.
static void empty_queue(void) {
  for (Job *job; (job = first);) {
    if (!(first = job->next)) last = &first;
    add_thread();
    pthread_mutex_unlock(&lock);
    intptr_t error = job->work(job->argument);
    if (job->done && napi_call_threadsafe_function(job->done, (void *)error, napi_tsfn_nonblocking) == napi_ok) {
      napi_release_threadsafe_function(job->done, napi_tsfn_release);
    }
    free(job);
    pthread_mutex_lock(&lock);
  }
}

static void *run_jobs(void *unused) {
  pthread_mutex_lock(&lock);
  starting = false;
  empty_queue();
  if (--threads == 0) pthread_cond_broadcast(&all_ended);
  pthread_mutex_unlock(&lock);
  return NULL;
}

static void report(napi_env env, napi_value function, void *context, void *error) {
  if (!env) return;
  napi_value global, result, argument = from_int(env, (intptr_t)error);
  napi_get_global(env, &global);
  if (napi_call_function(env, global, function, 1, &argument, &result) == napi_pending_exception) {
    napi_get_and_clear_last_exception(env, &result);
    napi_fatal_exception(env, result);
  }
}

void in_background(napi_env env, int (*work)(void *), void *argument, napi_value done) {
  Job *job = malloc(sizeof *job);
  *job = (Job){work, argument};
  if (done) {
    napi_value name;
    napi_create_string_utf8(env, "treeswitch", NAPI_AUTO_LENGTH, &name);
    napi_create_threadsafe_function(env, done, NULL, name, 0, 1, NULL, NULL, NULL, report, &job->done);
  }
  pthread_mutex_lock(&lock);
  *last = job;
  last = &job->next;
  add_thread();
  if (threads == 0) empty_queue();  // The system has no thread to spare.
  pthread_mutex_unlock(&lock);
}

static int close_fd(void *fd) { return close((intptr_t)fd); }

void close_in_background(napi_env env, int fd) { in_background(env, close_fd, (void *)(intptr_t)fd, NULL); }

FUNCTION(finish_background) {
  pthread_mutex_lock(&lock);
  while (threads > 0) pthread_cond_wait(&all_ended, &lock);
  pthread_mutex_unlock(&lock);
  return NULL;
}
