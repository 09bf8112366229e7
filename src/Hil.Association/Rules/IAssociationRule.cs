namespace Hil.Association.Rules;

/// <summary>A rule of your own; see <see cref="AssociationOptions.CustomRule"/>.</summary>
public interface IAssociationRule
{
    /// <summary>For each UAV, one or more distinct, available APs.</summary>
    /// <param name="scores">The probing score, by AP and then UAV.</param>
    IReadOnlyList<IReadOnlyList<int>> Choose(HallState hall, IReadOnlyList<IReadOnlyList<double>> scores);
}
