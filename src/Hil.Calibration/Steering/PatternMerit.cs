namespace Hil.Calibration.Steering;

/// <summary>Ranks patterns for a request, in dB: the weakest beam, less a price for whatever is not met.</summary>
internal static class PatternMerit
{
    // A pattern that meets the request wins, unless its beam is this much weaker than that of one that just misses.
    private const double PriceOfMissingDb = 10;
    private const double PricePerDbMissed = 2;

    // The real surface adds the model's error to a null, so this much more depth is taken where it is nearly free.
    private const double SpareDepthDb = 20;
    private const double PricePerSpareDb = 0.015;

    /// <summary>From the levels of the weakest beam, the strongest null and the strongest sidelobe.</summary>
    public static double Of(BeamRequest request, double beamDb, double nullDb, double sidelobeDb)
    {
        var nullExcess = request.Nulls.Count > 0 ? nullDb - beamDb + request.NullDepthDb : -SpareDepthDb;
        var sidelobeExcess = (sidelobeDb - beamDb - request.SidelobeCeilingDb) ?? 0;
        var missed = Math.Max(0, nullExcess) + Math.Max(0, sidelobeExcess);
        var price = missed > 0 ? PriceOfMissingDb + (PricePerDbMissed * missed) : 0;
        return beamDb - price - (PricePerSpareDb * Math.Max(0, nullExcess + SpareDepthDb));
    }
}
