/* Tests reading and writing contacts as CSV. */
#include "io/contacts_csv.h"
#include "base/error.h"
#include "support/files.h"

static void test_round_trip_is_exact(void) {
    g_autoptr(Contacts) contacts = contacts_new(2);
    contacts->items[0].at = (Vec3){M_PI, -1.0 / 3, 1e-9};
    contacts->items[1].at = (Vec3){9999.1, 0, 0.1 + 0.2};
    for (size_t count = 0; count <= 2; count++) {
        contacts->count = count;
        g_assert_true(contacts_csv_write(contacts, scratch_path("contacts.csv"), NULL));
        g_autoptr(Contacts) read = contacts_csv_read(scratch_path("contacts.csv"), NULL);
        g_assert_cmpuint(read->count, ==, count);
        for (size_t i = 0; i < count; i++)
            g_assert_cmpfloat(vec_distance(read->items[i].at, contacts->items[i].at), ==, 0);
    }
}

static void test_spellings(void) {
    static const char *const files[] = {
        "1.5,-2,3\n4,5,6.25",
        "\xef\xbb\xbfX, Y, Z\r\n\r\n1.5, -2, 3\r\n,,\r\n4, 5, 6.25,\r\n",
        "sep=;\rx;y;z\r1,5;-2;3\r4;5;6,25\r",
        "1,5\t-2\t3\n4\t5\t6,25\n",
        "  1.5   -2 3\n# a note\n4 5 6.25 \n",
        "\"x\",\"y\",\"z\"\n\"1,5\",\"-2\",\"3\"\n\"4\",\"5\",\"6,25\"\n",
        "Contacts of the bracket\nname,Z (mm),x_mm,y [mm]\n\"a; b, c\",3,1.5,-2\n,6.25,4,5\n",
        "x,y,z\nmm,mm,mm\n1.5,-2,3\n4,5,6.25\n",
        "id;z;y;x\n-;[mm];[mm];[mm]\n1;3;-2;1,5\n2;6,25;5;4\n",
        "x,y,z\n-,-,-\n\uff11.5,\u22122,3\n4,\u00a05,6.25\n",
        "Points as x y z\nz,y,x\n# not x, y, z\n3,-2,1.5\n6.25,5,4\n",
        "#x,y,z\n1.5,-2,3\n4,5,6.25\n",
        "# z y x\n3 -2 1.5\n6.25 5 4\n",
        "# the columns are x y z\n#exported\n1.5 -2 3\n// a note\n4 5 6.25\n",
        "//X,Y,Z,R,G,B\n1.5,-2,3,0,0,0\n4,5,6.25,0,0,0\n",
        "x (mm) y (mm) z (mm)\n1.5 -2 3\n4 5 6.25\n",
        "Build 12 of 3 May 2024\nPart,7,left,2\nx,y,z\n1.5,-2,3\n4,5,6.25\n",
        "Bracket rev 3\n2\n1.5,-2,3\n4,5,6.25\n",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(Contacts) read = contacts_csv_read(scratch_file("contacts.csv", files[i], -1), &error);
        g_assert_no_error(error);
        g_assert_cmpuint(read->count, ==, 2);
        g_assert_cmpfloat(vec_distance(read->items[0].at, (Vec3){1.5, -2, 3}), ==, 0);
        g_assert_cmpfloat(vec_distance(read->items[1].at, (Vec3){4, 5, 6.25}), ==, 0);
    }
}

static void test_errors_name_the_line(void) {
    static const char *const cases[][2] = {
        {"x,y,z\r\n\r\n1,2,3\r\n1,2\r\n", "bad.csv: line 4 has 2 fields, not 3"},
        {"1,5,2,5,3,5\n", "line 1 has 6 fields, not 3"},
        {"1,2,three\n", "\"three\" in line 1 is not a finite number"},
        {"1,2,3\n1,,3\n", "\"\" in line 2"},
        {"1,2,3\nnan,nan,nan\n", "\"nan\" in line 2"},
        {"1,2,3\n#VALUE!,2,3\n", "\"#VALUE!\" in line 2"},
        {"x (in),y (in),z (in)\n1,2,3\n", "header in line 1 does not name x, y and z in mm"},
        {"#x (in),y (in),z (in)\n1,2,3\n", "header in line 1 does not name x, y and z in mm"},
        {"x[in] y[in] z[in]\n1 2 3\n", "header in line 1 does not name x, y and z in mm"},
        {"x,y,z\nin,in,in\n1,2,3\n", "the units in line 2 are not mm"},
        {"x,y,z\n#N/A,#N/A,#N/A\n1,2,3\n", "\"#N/A\" in line 2"},
        {"1,2,3\nx,y,z\n", "\"x\" in line 2"},
        {"1 2 three\n4 5 6\n", "\"three\" in line 1"},
        {"Nothing of use\n", "holds no rows"},
        {"", "the file is empty"},
    };
    g_autoptr(GError) error = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_assert_null(contacts_csv_read(scratch_file("bad.csv", cases[i][0], -1), &error));
        assert_refusal(&error, ESPALIER_ERROR_INPUT, cases[i][1]);
    }
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/contacts-csv/round-trip-is-exact", test_round_trip_is_exact);
    g_test_add_func("/contacts-csv/spellings", test_spellings);
    g_test_add_func("/contacts-csv/errors-name-the-line", test_errors_name_the_line);
    return g_test_run();
}
