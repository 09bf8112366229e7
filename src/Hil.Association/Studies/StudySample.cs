namespace Hil.Association.Studies;

/// <summary>One value of one series of a study, from one draw.</summary>
/// <param name="Measure">An index into the study's measures.</param>
internal readonly record struct StudySample(string Series, double X, double Value, int Measure = 0);
