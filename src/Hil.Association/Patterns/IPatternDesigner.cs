namespace Hil.Association.Patterns;

/// <summary>
/// A pattern designer of your own; see <see cref="AssociationOptions.CustomPatterns"/>. It is called from several
/// threads at once.
/// </summary>
public interface IPatternDesigner
{
    /// <summary>
    /// Each element's amplitude, from 0 (off) to 1 (on). The level with the nearest response is then taken.
    /// </summary>
    /// <param name="served">The UAVs that the AP serves; never none.</param>
    IReadOnlyList<double> Design(HallState hall, int ap, IReadOnlyList<int> served);
}
