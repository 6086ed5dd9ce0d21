import units;

{ metres = units.nauticalMile; feet = units.toFeet units.nauticalMile }
