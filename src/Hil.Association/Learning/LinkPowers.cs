namespace Hil.Association.Learning;

/// <summary>
/// One link's power in its direct ray and in its echoes, each over what the plan gives its direct ray.
/// </summary>
internal readonly record struct LinkPowers(double Direct, double Echoes)
{
    public double Total => Direct + Echoes;
}
