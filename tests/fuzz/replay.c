/* Runs a fuzz target on the files named, without libFuzzer. */
#include <stdio.h>

#include "fuzz.h"

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        char *bytes;
        size_t length;
        puts(argv[i]);
        fflush(stdout);
        if (psm_file_read(NULL, argv[i], &bytes, &length) != PSM_OK)
            return 1;
        LLVMFuzzerTestOneInput((const uint8_t *)bytes, length);
        free(bytes);
    }
    return argc < 2;
}
