namespace Hil.Calibration.Steering;

/// <summary>Ranks patterns for a request, in dB: the weakest beam, less a penalty for whatever is not met.</summary>
internal static class PatternMerit
{
    // The constants were chosen by judgement. A pattern that meets the request wins, unless its beam is this much
    // weaker than that of one that just misses.
    private const double PenaltyForMissingDb = 10;
    private const double PenaltyPerDbMissed = 2;

    // The real surface adds the model's error to a null, so this much more depth is taken where it is nearly free.
    private const double SpareDepthDb = 20;
    private const double PenaltyPerSpareDb = 0.015;

    /// <summary>
    /// The merit, from the levels of the weakest beam, the strongest null and the strongest sidelobe.
    /// </summary>
    public static double Of(BeamRequest request, double beamDb, double nullDb, double sidelobeDb)
    {
        var nullExcess = request.Nulls.Count > 0 ? nullDb - beamDb + request.NullDepthDb : -SpareDepthDb;
        var sidelobeExcess = (sidelobeDb - beamDb - request.SidelobeCeilingDb) ?? 0;
        var missed = Math.Max(0, nullExcess) + Math.Max(0, sidelobeExcess);
        var penalty = missed > 0 ? PenaltyForMissingDb + (PenaltyPerDbMissed * missed) : 0;
        return beamDb - penalty - (PenaltyPerSpareDb * Math.Max(0, nullExcess + SpareDepthDb));
    }
}
