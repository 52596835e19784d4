/* Supports in the form of a 3MF beam lattice. A lattice beam can only end square or round, so each tip and
 * foot, which follows the surface that it meets, stays a short piece of the verified mesh. The solids stay
 * mesh too. */
#pragma once

#include "base/list.h"
#include "model/supports.h"

typedef struct {
    uint32_t vertices[2];
    bool is_round[2];
    double radius_mm;
} LatticeBeam;

typedef struct {
    Mesh *mesh; /* its vertices are also those of the beams */
    LIST(LatticeBeam) beams;
} BeamLattice;

BeamLattice beam_lattice_of(const Supports *meshed);
void beam_lattice_clear(BeamLattice *lattice);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BeamLattice, beam_lattice_clear)
