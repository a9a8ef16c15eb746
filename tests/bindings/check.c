/* Holds the C library to the files that `aqm-cosim vectors NAME --seed 3` wrote for each algorithm. */
#include <assert.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "aqm_model.h"

enum { MOST_EVENTS = 100000 };
static uint32_t beats[MOST_EVENTS][AQM_BEAT_WORDS], expected[MOST_EVENTS][AQM_RESPONSE_WORDS];
static uint32_t responses[MOST_EVENTS][AQM_RESPONSE_WORDS];

/* Returns the number of lines. */
static uint32_t read_hex(const char *name, const char *file_name, uint32_t *words, uint32_t width) {
    char path[100];
    snprintf(path, sizeof path, "%s/%s", name, file_name);
    FILE *file = fopen(path, "r");
    assert(file);
    uint32_t count = 0, word;
    for (; fscanf(file, "%8" SCNx32, &word) == 1; count++) words[count / width * width + width - 1 - count % width] = word;
    fclose(file);
    return count / width;
}

static void check(const char *name) {
    const uint32_t reset[AQM_BEAT_WORDS] = {AQM_BEAT_RESET};
    uint32_t beat[AQM_BEAT_WORDS], response[AQM_RESPONSE_WORDS];
    uint32_t events = read_hex(name, "beats.hex", beats[0], AQM_BEAT_WORDS);
    assert(events > 0 && events == read_hex(name, "expected.hex", expected[0], AQM_RESPONSE_WORDS));

    AqmModel *model = aqm_model_new(name, NULL);
    AqmStress *stress = aqm_stress_new(name, events, 3);
    assert(aqm_model_step(model, reset, response) == 0);
    for (uint32_t i = 0; i < events; i++) {
        assert(aqm_stress_next(stress, beat, response) == 1);
        assert(!memcmp(beat, beats[i], sizeof beat) && !memcmp(response, expected[i], sizeof response));
        memset(response, 0xff, sizeof response);
        assert(aqm_model_step(model, beats[i], response) == 0 && !memcmp(response, expected[i], sizeof response));
    }
    assert(aqm_stress_next(stress, beat, response) == 0);
    assert(aqm_model_step(model, reset, response) == 0);
    assert(aqm_model_step_many(model, beats[0], responses[0], events) == 0);
    assert(!memcmp(responses, expected, events * sizeof response));
    aqm_stress_free(stress);
    aqm_model_free(model);
    puts(name);
}

static void check_writes(void) {
    uint32_t beat[AQM_BEAT_WORDS], min = 0, seed = 0;
    AqmModel *model = aqm_model_new("red", "rate=10Gbps, buffer=200 seed=7 min=20 max=60");
    for (uint32_t i = 0; aqm_model_write(model, i, beat) == 1; i++) {
        if (beat[0] == 0x0440) min = beat[2];
        if (beat[0] == 0x1f40) seed = beat[2];
    }
    assert(min == 20 << 16 && seed == 7);
    aqm_model_free(model);
}

static void check_errors(void) {
    uint32_t beat[AQM_BEAT_WORDS] = {0}, response[AQM_RESPONSE_WORDS];
    assert(!aqm_model_new("rde", "") && strstr(aqm_last_error(), "Did you mean `red`?"));
    assert(!aqm_model_new("red", "min=70 max=20") && strstr(aqm_last_error(), "min: 70 is above max (20)"));
    assert(!aqm_model_new("red", "min") && strstr(aqm_last_error(), "KEY=VALUE"));
    assert(!aqm_model_new("\xff", "") && strstr(aqm_last_error(), "UTF-8"));
    assert(!aqm_model_new(NULL, "") && !aqm_stress_new(NULL, 1, 1));
    assert(aqm_model_step(NULL, beat, response) == -1 && strstr(aqm_last_error(), "model is NULL"));
    assert(aqm_model_write(NULL, 0, beat) == -1 && aqm_stress_next(NULL, beat, response) == -1);
    AqmModel *model = aqm_model_new("red", "");
    assert(aqm_model_step(model, NULL, response) == -1 && aqm_model_step(model, beat, NULL) == -1);
    aqm_model_free(model);
    aqm_model_free(NULL);
    aqm_stress_free(NULL);
}

int main(void) {
    for (uint32_t index = 0; aqm_algorithm(index); index++) check(aqm_algorithm(index));
    check_writes();
    check_errors();
    return 0;
}
