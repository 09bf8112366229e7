namespace Hil.Association.Learning;

/// <summary>
/// One link's power in its direct ray and in its echoes, both relative to the direct ray's power in the flight plan.
/// </summary>
internal readonly record struct LinkPowers(double Direct, double Echoes)
{
    public double Total => Direct + Echoes;
}
