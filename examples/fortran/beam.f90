! The appearance probability from Fermilab to Homestake, for neutrinos and antineutrinos.
program beam
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use nuexact
  implicit none
  integer, parameter :: E = 1, MU = 2
  real(dp), parameter :: ENERGIES(*) = [0.8_dp, 1.5_dp, 2.5_dp, 4.0_dp]
  real(dp), parameter :: DENSITY = 2.848_dp, ELECTRON_FRACTION = 0.5_dp
  type(nuexact_model) :: model
  type(nuexact_earth) :: earth
  real(dp) :: source(2), detector(2), baseline
  real(dp), dimension(3, 3, size(ENERGIES)) :: p, p_bar
  integer :: k

  call nuexact_site_coordinates("fermilab", source(1), source(2))
  call nuexact_site_coordinates("homestake", detector(1), detector(2))
  earth = nuexact_earth_new_prem()
  call earth%beam(source(1), source(2), detector(1), detector(2), length=baseline)

  model = nuexact_model_new(3, NUEXACT_CONSTANTS_STANDARD)
  call model%set_nufit40(NUEXACT_ORDERING_NORMAL)
  call nuexact_matter_probabilities(model, NUEXACT_NEUTRINO, ENERGIES, baseline, DENSITY, &
      ELECTRON_FRACTION, p)
  call nuexact_matter_probabilities(model, NUEXACT_ANTINEUTRINO, ENERGIES, baseline, DENSITY, &
      ELECTRON_FRACTION, p_bar)

  print "(a, f0.1, a)", "P(mu -> e) over ", baseline, " km"
  print "(3a14)", "GeV", "neutrino", "antineutrino"
  do k = 1, size(ENERGIES)
    print "(f14.1, 2f14.5)", ENERGIES(k), p(MU, E, k), p_bar(MU, E, k)
  end do
end program
